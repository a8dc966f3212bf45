"""
Bring a virtual environment and the compiled kernels up to date, for the Makefile.

Only what is missing or has changed is installed or compiled, and the two go on side by side. After each
step, a stamp file records a digest of that step's inputs. A step is skipped while its stamp is current.
"""

import argparse
import fcntl
import hashlib
import importlib.metadata
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"sage_gaut needs Python 3.11 or later, and {sys.executable} is Python {sys.version.split()[0]}. "
        "Name another, as in: make PYTHON=python3.11"
    )

import tomllib

# A change in one of these is a reason to build the kernels again.
BUILD_VARIABLES = ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "SAGE_GAUT_SANITIZE"]
STARTED = time.monotonic()
PYPROJECT = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))


def say(text: str) -> None:
    minutes, seconds = divmod(int(time.monotonic() - STARTED), 60)
    print(f"== {minutes}:{seconds:02} {text}", flush=True)


def run(*command: str | Path, **variables: str) -> None:
    subprocess.run(command, env=os.environ | variables, check=True)


class Stamp:
    """A file that records from what a step was last done."""

    def __init__(self, path: Path, *inputs: object) -> None:
        self.path = path
        self.digest = hashlib.sha256(repr(inputs).encode()).hexdigest()

    def is_current(self) -> bool:
        return self.path.exists() and self.path.read_text() == self.digest

    def write(self) -> None:
        self.path.write_text(self.digest)


class Environment:
    def __init__(self, folder: Path, *, system_packages: bool) -> None:
        self.folder = folder
        self.python = folder / "bin/python"
        self.uv = folder / "bin/uv"
        if not (folder / "bin/pip").exists():
            say(f"creating {folder.name}")
            options = ["--system-site-packages"] if system_packages else []
            run(sys.executable, "-m", "venv", *options, folder)
        # uv overlooks the system's packages, and would hide Sage's NumPy behind a newer one.
        self.uses_uv = not system_packages and os.environ.get("INSTALLER") != "pip"
        self.kept = []
        if system_packages:  # pip too would take a newer one, for the latest pandas
            self.kept.append(f"numpy=={importlib.metadata.version('numpy')}")

    def install(self, *arguments: str | Path, **variables: str) -> None:
        pip = [self.python, "-m", "pip", "install"]
        if self.uses_uv:
            try:
                if not self.uv.exists():
                    run(*pip, "--quiet", "--only-binary=uv", "uv")
                run(self.uv, "pip", "install", "--python", self.python, *arguments, **variables)
                return
            except subprocess.CalledProcessError:
                say("uv failed, so pip takes over")
                self.uses_uv = False
        run(*pip, "--no-compile", *arguments, **variables)

    def install_extras(self, extras: list[str]) -> None:
        project = PYPROJECT["project"]
        common = (Path.cwd(), project["dependencies"], project["scripts"])
        stamps = [Stamp(self.folder / "has-package", common)]
        for extra in extras:
            requirements = project["optional-dependencies"][extra]
            stamps.append(Stamp(self.folder / f"has-{extra}", common, requirements))
        if not all(stamp.is_current() for stamp in stamps):
            package = "."
            if extras:
                package += f"[{','.join(extras)}]"
            say(f"installing {package} into {self.folder.name}")
            self.install("--editable", package, *self.kept, SAGE_GAUT_BUILDS="none")
            for stamp in stamps:
                stamp.write()
            say("installed")

    def build_tools(self) -> Path:
        """Cython and setuptools lie apart, so that installing Sage cannot change them while they run."""
        folder = self.folder / "build-tools"
        wanted = PYPROJECT["build-system"]["requires"]
        stamp = Stamp(folder / "stamp", wanted)
        if not stamp.is_current():
            say("installing Cython and setuptools")
            shutil.rmtree(folder, ignore_errors=True)
            self.install("--quiet", "--target", folder, *wanted)
            stamp.write()
        return folder


def compiler_version() -> str:
    """The same name may stand for another compiler, after an upgrade or with another PATH."""
    compiler = os.environ.get("CXX") or os.environ.get("CC") or sysconfig.get_config_var("CXX")
    try:
        return subprocess.run([*shlex.split(compiler), "--version"], capture_output=True, text=True).stdout
    except OSError:
        return ""  # setup.py will say that it is missing


def kernel_stamps() -> dict[str, Stamp]:
    """The modules are among the inputs, so that a build by other means is noticed."""
    files = [Path("setup.py"), *Path("cython_ext").glob("*/*"), *Path("sage_gaut").glob("_kernels/*.so")]
    state = [(path, path.stat().st_mtime_ns) for path in sorted(files)]
    variables = [os.environ.get(name) for name in BUILD_VARIABLES]
    inputs = (state, variables, compiler_version())
    return {builds: Stamp(Path("build", f"has-{builds}"), inputs) for builds in ("best", "all")}


def compile_kernels(python: Path, tools: Path, builds: str) -> None:
    processors = "this processor" if builds == "best" else "every processor"
    say(f"compiling the kernels for {processors}")
    # -S hides the installed packages. Among Debian's, Cython would import some that break the compiler.
    command = [python, "-S", "setup.py", "-q", "build_ext", "--inplace"]
    run(*command, PYTHONPATH=str(tools), SAGE_GAUT_BUILDS=builds)
    for name in {"best", builds}:
        kernel_stamps()[name].write()
    say("compiled")


def wait_for(lock: IO[str]) -> None:
    """Two runs of make, or two targets of ``make -j``, prepare one after the other."""
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        say("waiting for another make in this folder")
        fcntl.flock(lock, fcntl.LOCK_EX)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("venv", type=Path)
    parser.add_argument("extras", nargs="*", help="of pyproject.toml")
    parser.add_argument("--builds", choices=["none", "best", "all"], required=True)
    parser.add_argument("--system-site-packages", action="store_true")
    args = parser.parse_intermixed_args()

    Path("build").mkdir(exist_ok=True)
    with open("build/lock", "w") as lock, ThreadPoolExecutor() as threads:
        wait_for(lock)
        venv = Environment(args.venv.absolute(), system_packages=args.system_site_packages)
        compiling = None
        if args.builds != "none" and not kernel_stamps()[args.builds].is_current():
            compiling = threads.submit(compile_kernels, venv.python, venv.build_tools(), args.builds)
        venv.install_extras(args.extras)
        if compiling:
            compiling.result()


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"failed: {' '.join(map(str, error.cmd))}")
    except KeyboardInterrupt:
        sys.exit(130)
