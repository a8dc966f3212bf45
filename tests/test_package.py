import inspect
import os
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import sage.all
from helpers import SCRIPTS, python

import sage_gaut

JOB = """from sage_gaut import *
C = construct_code(16, 8, delta=4, min_distance=3, seed=0)
D = GAEDDecoder(C, iterations=10, scale=3/4, offset=0.0)
results = simulate([D, C.decoder("OSD", order=2)], ebn0_db=[2, 3.5], max_frames=10**6, seed=1)
print("errors:", [p.frame_errors for p in results])
"""


def test_the_same_calls_in_python_in_a_sage_script_and_at_the_prompt(tmp_path):
    expected = python(JOB).stdout
    assert re.fullmatch(r"errors: \[(\d{3}(, )?){4}\]\n", expected)
    (tmp_path / "job.sage").write_text(JOB)
    options = {"capture_output": True, "text": True, "cwd": tmp_path, "timeout": 300}
    if (SCRIPTS / "sage").exists():
        script, prompt = [SCRIPTS / "sage", "job.sage"], [SCRIPTS / "sage", "-q", "--simple-prompt"]
    else:  # Debian's command would leave the virtual environment
        subprocess.run(["sage", "--preparse", "job.sage"], check=True, **options)
        script, prompt = [sys.executable, "job.sage.py"], ["sage", "-q", "--simple-prompt"]
        options["env"] = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(Path(sage_gaut.__file__).parents[1]), *sys.path])
        }
    assert expected in subprocess.run(script, **options).stdout
    assert expected in subprocess.run(prompt, input=JOB, **options).stdout


@pytest.mark.parametrize("line", ["from sage_gaut import *", "import sage_gaut.code"])
def test_without_sage_the_error_gives_the_command(line):
    run = python(f"import sys; sys.modules['sage'] = None; {line}")
    assert 'pip install ".[passagemath]"' in run.stderr.splitlines()[-1]


def test_the_portable_build_can_be_chosen():
    run = python(
        "from sage_gaut._kernels import native; print(native.__name__)",
        env=os.environ | {"SAGE_GAUT_SIMD": "portable"},
    )
    assert run.stdout == "sage_gaut._kernels.portable\n"


def test_no_name_hides_one_of_sages():
    assert not [name for name in sage_gaut.__all__ if hasattr(sage.all, name)]


def test_every_public_name_has_an_example():
    public = [
        getattr(module, name)
        for module in (sage_gaut, sage_gaut.catalog, sage_gaut.bounds)
        for name in module.__all__
    ]
    ours = {
        base
        for item in public
        if inspect.isclass(item)
        for base in item.__mro__
        if base.__module__.startswith("sage_gaut")
    }
    for cls in ours:
        members = [
            getattr(member, "f", member) for name, member in vars(cls).items() if not name.startswith("_")
        ]
        public += [
            member for member in members if inspect.isroutine(member) or hasattr(member, "_cachedfunc")
        ]
    assert {"decode_llr", "sparsify", "to_csv", "published"} <= {item.__name__ for item in public}
    assert not [item for item in public if "sage: " not in (item.__doc__ or "")]


def test_mypy_sees_the_real_signatures(tmp_path):
    mypy = pytest.importorskip("mypy.api")
    (script := tmp_path / "job.py").write_text(
        "from sage_gaut import *\nsimulate([], 3, min_errors='many')\n"
    )
    report = mypy.run([str(script), "--follow-imports=silent"])[0]
    assert 'Argument "min_errors" to "simulate" has incompatible type "str"' in report


RELEASED_PATHS = {
    "algebra.frobenius": "frobenius_form frobenius_block_sizes block_subsets theorem3_form",
    "algebra.group": "GeneralizedAutomorphismGroup",
    "algebra.invariant": "invariant_dimensions",
    "algebra.matrices": "weight weight_over_permutation is_monomial permutation_matrix matrix_powers",
    "code": "GAutCode",
    "decoders": "BPDecoder GAEDDecoder OSDDecoder DecodingResult RedundantPathWarning",
    "decoders.base": "DecodingResult",
    "decoders.bp": "BPDecoder",
    "decoders.ensembles": "GAEDDecoder AEDDecoder IGAEDDecoder MBBPDecoder RedundantPathWarning",
    "decoders.osd": "OSDDecoder",
    "design.construction": "code_from_automorphism theorem3_codes construct_code ConstructionError",
    "design.finding": "find_automorphisms",
    "design.names": "named_decoder",
    "design.parity_check": "optimize_parity_check count_four_cycles",
    "design.puncturing": "puncture",
    "design.search": "design_code",
    "design.selection": "select_paths",
    "formats.codes": "load_code save_code",
    "formats.matrices": "read_matrix write_matrix",
    "simulation.channels": "AWGNChannel BinarySymmetricChannel",
    "simulation.curves": "ErrorCurve gain_db",
    "simulation.point": "Point",
    "simulation.results": "Results",
    "simulation.run": "simulate",
}


@pytest.mark.parametrize("module", RELEASED_PATHS)
def test_names_stay_in_the_modules_of_the_releases(module):
    for name in RELEASED_PATHS[module].split():
        assert getattr(import_module(f"sage_gaut.{module}"), name) is getattr(sage_gaut, name)


def test_a_code_brings_its_decoders_however_it_is_reached():
    stored = pickle.dumps(sage_gaut.GAutCode([[1, 1]]))
    for line in (
        "from sage_gaut.code import GAutCode; C = GAutCode([[1, 1]])",
        f"import pickle; C = pickle.loads({stored})",
    ):
        assert python(f"{line}; print(C.decoder('OSD').label())").stdout == "OSD-1\n"
