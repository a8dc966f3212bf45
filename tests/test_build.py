"""setup.py and tools/prepare.py, on a tiny project with a compiler that only writes down its arguments."""

import importlib.util
import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SUFFIX = ".abi3.so"

COMPILER = """#!/bin/sh
present=$(ls sage_gaut/_kernels | tr '\\n' ' ')
while [ $# -gt 0 ]; do
    case "$1" in
        -c) source=$2 ;;
        -o) target=$2 ;;
    esac
    shift
done
[ -z "$target" ] && exit
echo "$0 ${source:-link} beside $present" >> calls
echo "$0" > "$target"
[ -z "$source" ] || echo "$target: $source" > "${target%.o}.d"
"""
CYTHON = """
def cythonize(modules, **options):
    modules[0].sources = ["cython_ext/part/part.cpp"]
    return modules
"""


@pytest.fixture
def project(tmp_path):
    files = {
        "cython_ext/part/part.cpp": "",
        "sage_gaut/_kernels/__init__.py": "",
        "Cython/__init__.py": "",
        "Cython/Build.py": CYTHON,
        "first": COMPILER,
        "second": COMPILER,
        "pyproject.toml": '[project]\nname = "tiny"\nversion = "1"\n[tool.setuptools]\npackages = []',
    }
    for name, text in files.items():
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
        os.utime(path, (0, 0))
    shutil.copy(ROOT / "setup.py", tmp_path)
    return tmp_path


def build(project, compiler, **variables):
    """Return the calls of the compiler and the linker."""
    calls = project / "calls"
    calls.write_text("")
    environment = {
        "PATH": os.environ["PATH"],
        "CC": compiler,
        "CXX": compiler,
        "SAGE_GAUT_BUILDS": "portable",
    }
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(command, cwd=project, env=environment | variables, check=True, capture_output=True)
    return calls.read_text().splitlines()


def compilations(calls):
    return [call for call in calls if ".cpp" in call]


def test_objects_are_kept_for_one_compiler_and_modules_stay_in_place(project):
    pytest.importorskip("setuptools")
    assert len(compilations(build(project, "./first"))) == 3
    calls = build(project, "./first")
    assert calls and not compilations(calls)
    for change in ({"CXX": "./second"}, {"CXXFLAGS": "-DOTHER"}):
        calls = build(project, "./first", **change)
        assert len(compilations(calls)) == 3
        assert all(f"portable{SUFFIX}" in call for call in calls)
    build(project, "./first", SAGE_GAUT_BUILDS="none")
    assert (project / f"sage_gaut/_kernels/portable{SUFFIX}").exists()


def test_a_module_of_an_earlier_version_does_not_hide_the_new_one(project):
    pytest.importorskip("setuptools")
    earlier = project / f"sage_gaut/_kernels/portable{EXTENSION_SUFFIXES[0]}"
    earlier.touch()
    build(project, "./first")
    assert sorted(file.name for file in earlier.parent.glob("*.so")) == [
        "portable.abi3.so",
        "processor.abi3.so",
    ]


def test_make_notices_another_compiler(project, monkeypatch):
    monkeypatch.chdir(project)
    specification = importlib.util.spec_from_file_location("prepare", ROOT / "tools/prepare.py")
    prepare = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(prepare)
    (project / "build").mkdir()
    for name in ("CXX", "CXXFLAGS"):
        prepare.kernel_stamps()["all"].write()
        assert prepare.kernel_stamps()["all"].is_current()
        monkeypatch.setenv(name, "./second")
        assert not prepare.kernel_stamps()["all"].is_current()


def test_an_old_python_is_told_what_is_needed():
    program = (
        "import runpy, sys; sys.version_info = (3, 10); sys.modules['tomllib'] = None\n"
        "runpy.run_path('tools/prepare.py')"
    )
    result = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (
        result.returncode == 1 and "needs Python 3.11" in result.stderr and "Traceback" not in result.stderr
    )
