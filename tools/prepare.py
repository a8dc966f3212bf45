"""
Bring a virtual environment and the compiled kernels up to date, for the Makefile.

Only what is missing or has changed is installed or compiled, and the two go on side by side.
"""

import argparse
import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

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
        self.path, self.digest = path, hashlib.sha256(repr(inputs).encode()).hexdigest()

    def is_current(self) -> bool:
        return self.path.exists() and self.path.read_text() == self.digest

    def write(self) -> None:
        self.path.write_text(self.digest)


class Environment:
    def __init__(self, folder: Path, *, system_packages: bool) -> None:
        self.folder, self.python, self.uv = folder, folder / "bin/python", folder / "bin/uv"
        if not (folder / "bin/pip").exists():
            say(f"creating {folder.name}")
            run(sys.executable, "-m", "venv", *["--system-site-packages"] * system_packages, folder)
        # uv overlooks the system's packages, and would hide Sage's NumPy behind a newer one.
        self.uses_uv = not system_packages and os.environ.get("INSTALLER") != "pip"

    def install(self, *arguments: str | Path, **variables: str) -> None:
        pip = [self.python, "-m", "pip", "install"]
        if self.uses_uv:
            try:
                if not self.uv.exists():
                    run(*pip, "--quiet", "--only-binary=uv", "uv")
                return run(self.uv, "pip", "install", "--python", self.python, *arguments, **variables)
            except subprocess.CalledProcessError:
                say("uv failed, so pip takes over")
                self.uses_uv = False
        run(*pip, "--no-compile", *arguments, **variables)

    def install_extras(self, extras: list[str]) -> None:
        project = PYPROJECT["project"]
        common = (Path.cwd(), project["dependencies"], project["scripts"])
        stamps = [Stamp(self.folder / "has-package", common)]
        stamps += [
            Stamp(self.folder / f"has-{x}", common, project["optional-dependencies"][x]) for x in extras
        ]
        if not all(stamp.is_current() for stamp in stamps):
            package = f".[{','.join(extras)}]" if extras else "."
            say(f"installing {package} into {self.folder.name}")
            self.install("--editable", package, SAGE_GAUT_BUILDS="none")
            for stamp in stamps:
                stamp.write()
            say("installed")

    def build_tools(self) -> Path:
        """Cython and setuptools lie apart, so that installing Sage cannot change them while they run."""
        folder, wanted = self.folder / "build-tools", PYPROJECT["build-system"]["requires"]
        if not (stamp := Stamp(folder / "stamp", wanted)).is_current():
            say("installing Cython and setuptools")
            shutil.rmtree(folder, ignore_errors=True)
            self.install("--quiet", "--target", folder, *wanted)
            stamp.write()
        return folder


def kernel_stamps() -> dict[str, Stamp]:
    """The modules are among the inputs, so that a build by other means is noticed."""
    suffix = sysconfig.get_config_var("EXT_SUFFIX")
    files = [
        Path("setup.py"),
        *Path("cython_ext").glob("*/*"),
        *Path("sage_gaut").glob(f"_kernels/*{suffix}"),
    ]
    state = [(path, path.stat().st_mtime_ns) for path in sorted(files)]
    return {builds: Stamp(Path("build", f"has-{builds}{suffix}"), state) for builds in ("best", "all")}


def compile_kernels(python: Path, tools: Path, builds: str) -> None:
    say("compiling the kernels for " + ("this processor" if builds == "best" else "every processor"))
    # -S hides the installed packages. Among Debian's, Cython would import some that break the compiler.
    command = [python, "-S", "setup.py", "-q", "build_ext", "--inplace"]
    run(*command, PYTHONPATH=str(tools), SAGE_GAUT_BUILDS=builds)
    for name in {"best", builds}:
        kernel_stamps()[name].write()
    say("compiled")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("venv", type=Path)
    parser.add_argument("extras", nargs="*", help="of pyproject.toml")
    parser.add_argument("--builds", choices=["none", "best", "all"], required=True)
    parser.add_argument("--system-site-packages", action="store_true")
    args = parser.parse_intermixed_args()

    Path("build").mkdir(exist_ok=True)
    with open("build/lock", "w") as lock, ThreadPoolExecutor() as threads:
        fcntl.flock(lock, fcntl.LOCK_EX)  # `make -j` may prepare for two targets at once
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
