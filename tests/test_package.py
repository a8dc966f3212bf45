import inspect
import os
import pickle
import re
import shlex
import signal
import subprocess
from importlib import import_module
from pathlib import Path

import pytest
import sage.all
from helpers import python, run_sage
from sage.coding.linear_code import AbstractLinearCode

import sage_gaut
from sage_gaut._installation import install_command
from sage_gaut._kernels import AVAILABLE
from sage_gaut._kernels.threads import map_on_all_cores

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
    assert expected in run_sage("job.sage", cwd=tmp_path).stdout
    assert expected in run_sage("-q", "--simple-prompt", input=JOB, cwd=tmp_path).stdout


def test_the_script_of_the_manual_runs_a_cluster_under_sage(tmp_path):
    """Its workers must also get the functions that it defines."""
    pytest.importorskip("distributed")
    page = (Path(__file__).parents[1] / "docs/clusters.md").read_text(encoding="utf-8")
    script = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    script = script.replace("Client(", "Client(dashboard_address='127.0.0.1:0', ")
    script = script.replace("[7, 8]", "3").replace(
        "simulate(D,", "simulate([D, CustomDecoder(D.code(), signs)],"
    )
    (tmp_path / "job.py").write_text(f"def signs(llr):\n    return llr < 0\n\n{script}")
    run = run_sage("job.py", cwd=tmp_path)
    assert "GAED-3-BP-10" in run.stdout and "signs" in run.stdout, run.stderr


def test_the_command_of_a_message_is_one_that_this_python_takes():
    run = subprocess.run([*shlex.split(install_command("numpy")), "--dry-run", "--no-index"], check=False)
    assert run.returncode == 0


@pytest.mark.parametrize("line", ["from sage_gaut import *", "import sage_gaut.code"])
def test_without_sage_the_error_gives_the_command(line):
    run = python(f"import sys; sys.modules['sage'] = None; {line}")
    assert 'pip install ".[passagemath]"' in run.stderr.splitlines()[-1]


@pytest.mark.parametrize("build", AVAILABLE)
def test_each_build_can_be_chosen(build):
    run = python(
        "from sage_gaut._kernels import native; print(native.__name__)",
        env=os.environ | {"SAGE_GAUT_SIMD": build},
    )
    assert run.stdout == f"sage_gaut._kernels.{build}\n"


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
    "algebra.classical.search": "IncompleteGroupError",
    "algebra.sparse.elements": "SparseElements",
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


def test_no_method_lacks_an_argument_that_this_sage_gives_it():
    for name, sages in inspect.getmembers(AbstractLinearCode, inspect.isfunction):
        ours = getattr(sage_gaut.GAutCode, name)
        if name.startswith("_") or not inspect.isfunction(ours):
            continue
        parameters = inspect.signature(ours).parameters.values()
        if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters):
            wanted = inspect.signature(sages).parameters.values()
            names = {
                parameter.name for parameter in wanted if parameter.kind == parameter.POSITIONAL_OR_KEYWORD
            }
            assert names <= {parameter.name for parameter in parameters}, name


def test_the_threads_of_the_algebra_leave_ctrl_c_to_the_main_thread():
    blocked = map_on_all_cores(lambda *_: signal.pthread_sigmask(signal.SIG_BLOCK, []), [0], lambda: None)
    assert signal.SIGINT in next(blocked)


def test_an_igraph_that_would_give_wrong_equivalences_is_refused(monkeypatch):
    monkeypatch.setattr("igraph.__version_info__", (0, 11, 9))
    with pytest.raises(ImportError, match=r"python-igraph 1\.0 or later.*pip install"):
        sage_gaut.GAutCode([[1, 1, 0]]).is_permutation_equivalent(sage_gaut.GAutCode([[0, 1, 1]]))
