"""
Build cython_ext/ into sage_gaut._kernels: one module for each instruction set.

``SAGE_GAUT_BUILDS`` in the environment is ``all`` (the default), a list such as ``portable,avx2``, ``best``
for the fastest that this processor runs, or ``none``.

The modules keep to Python's stable ABI, so one wheel serves every Python from 3.11 on.

Objects are kept in build/, in a folder for each compiler and set of flags. One is compiled again only if a
file that it includes has changed. Builds in the same clone wait for each other, and a module is replaced in
one step, so a program that runs meanwhile always finds one.
"""

import fcntl
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from glob import glob
from pathlib import Path
from threading import Lock

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

COMPILER_VARIABLES = ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS"]

# Without contraction into fused multiply-adds, every build rounds alike and gives the same words.
FLAGS = [
    "-std=c++17",
    "-O3",
    "-g0",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-wrapv",
    "-fvisibility=hidden",
]
# Cython's own code is long, and none of it is hot.
BINDING_FLAGS = ["-O1", "-DPy_LIMITED_API=0x030B0000"]
LINK_FLAGS = []
if os.environ.get("SAGE_GAUT_SANITIZE"):
    LINK_FLAGS = ["-fsanitize=address,undefined"]
    FLAGS += [*LINK_FLAGS, "-fno-sanitize-recover=all", "-O1", "-g1"]

BUILDS: dict[str, list[str]] = {"portable": []}
if sysconfig.get_platform().endswith("x86_64"):
    BUILDS["avx2"] = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
    BUILDS["avx512"] = [*BUILDS["avx2"], "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"]


def ask_compiler(*arguments: str) -> str:
    compiler = os.environ.get("CXX") or os.environ.get("CC") or sysconfig.get_config_var("CXX")
    try:
        answer = subprocess.run([*shlex.split(compiler), *arguments], capture_output=True, text=True)
    except OSError:
        sys.exit(f"sage_gaut needs a C++17 compiler, and {compiler!r} cannot be run; install it, or set CXX")
    return answer.stdout


def best_build() -> str:
    """The last build whose instructions the compiler finds in this processor."""
    macros = ask_compiler("-march=native", "-dM", "-E", "-x", "c++", os.devnull).split()
    best = "portable"
    for name, flags in BUILDS.items():
        if all(f"__{flag.removeprefix('-m').upper()}__" in macros for flag in flags):
            best = name
    return best


def wanted_builds() -> list[str]:
    wanted = os.environ.get("SAGE_GAUT_BUILDS") or "all"
    if wanted == "all":
        return list(BUILDS)
    if wanted == "best":
        return [best_build()]
    if wanted == "none":
        return []
    names = wanted.split(",")
    if not set(names) <= set(BUILDS):
        sys.exit(f"SAGE_GAUT_BUILDS is {wanted!r}, but must be all, best, none or some of {','.join(BUILDS)}")
    return names


def is_current(target: Path) -> bool:
    """Whether an object is newer than all the files that the compiler read for it."""
    try:
        _, _, prerequisites = target.with_suffix(".d").read_text().partition(": ")
        names = [name.replace("\\ ", " ") for name in re.findall(r"(?:\\ |[^\s\\])+", prerequisites)]
        return all(os.path.getmtime(name) < target.stat().st_mtime for name in names)
    except FileNotFoundError:
        return False


def translated(source: str) -> str:
    """The C++ file for a Cython file. Cython runs only if the file, or one that it includes, has changed."""
    from Cython.Build import cythonize

    module = Extension(f"sage_gaut._kernels.{Path(source).stem}", [source], language="c++")
    [module] = cythonize([module], build_dir="build/cython", include_path=["cython_ext"], quiet=True)
    return module.sources[0]


def joined(folder: str) -> str:
    """One C++ file that includes all of a folder's. Apart, they would each take seconds over the headers."""
    target = Path("build/joined", f"{Path(folder).name}.cpp")
    text = "".join(
        f'#include "{file.parent.name}/{file.name}"\n' for file in sorted(Path(folder).glob("*.cpp"))
    )
    if not target.exists() or target.read_text() != text:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text)
    return str(target)


class BuildKernels(build_ext):
    """Compiles the files of all modules side by side; setuptools then only links them."""

    def run(self) -> None:
        if not self.extensions:
            return
        Path("build").mkdir(exist_ok=True)
        with open("build/kernels.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            super().run()
            self.remove_other_builds(self.build_lib)
            if self.inplace:
                self.remove_other_builds(".")

    def remove_other_builds(self, root: str) -> None:
        """A module left from other builds, or from one for a single Python, would be imported or packed."""
        built = [Path(root, self.get_ext_filename(module.name)) for module in self.extensions]
        for file in Path(root, "sage_gaut/_kernels").glob("*.so"):
            if file not in built:
                file.unlink()

    def copy_extensions_to_source(self) -> None:
        for module in self.extensions:
            target = self.get_ext_filename(module.name)
            shutil.copy(Path(self.build_lib, target), f"{target}.new")
            os.replace(f"{target}.new", target)

    def compiler_setting(self) -> str:
        """All that decides what an object holds, besides its sources and our own flags."""
        variables = [os.environ.get(name) for name in COMPILER_VARIABLES]
        return repr((self.compiler.compiler_so, variables, ask_compiler("--version"), sys.version))

    def compiled(self, module: Extension, source: str, progress: str) -> str:
        """Return the object for a Cython file or a folder of C++ files, compiled if need be."""
        build = module.name.removeprefix("sage_gaut._kernels.")
        flags = [*module.extra_compile_args, "-MMD"]
        if source.endswith(".pyx"):
            # One translation serves every build, once its entry point bears the build's name.
            flags += [*BINDING_FLAGS, f"-DPyInit_native=PyInit_{build}"]
            with self.cython_lock:
                file = translated(source)
        else:
            file = self.joined_files[source]
        digest = hashlib.sha256(f"{self.setting} {flags}".encode()).hexdigest()
        folder = f"build/{module.name}-{digest[:8]}"
        [target] = self.compiler.object_filenames([file], output_dir=folder)
        if not is_current(Path(target)):
            print(f"compiling {progress}: {source} for {build}\n", end="", flush=True)
            self.compiler.compile([file], folder, include_dirs=["cython_ext"], extra_postargs=flags)
        return target

    def build_extensions(self) -> None:
        self.setting = self.compiler_setting()
        self.cython_lock = Lock()
        self.joined_files = {folder: joined(folder) for folder in FOLDERS}
        # Bindings take longest, so they start first.
        jobs = [(module, source) for module in self.extensions for source in reversed(module.sources)]
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            futures = [
                threads.submit(self.compiled, module, source, f"{number} of {len(jobs)}")
                for number, (module, source) in enumerate(jobs, 1)
            ]
            try:
                for (module, _), future in zip(jobs, futures, strict=True):
                    module.extra_objects.insert(0, future.result())
                    module.sources = []
            finally:
                threads.shutdown(cancel_futures=True)  # after an error or Ctrl-C, nothing more starts
        # The objects may be older than the module, and yet other ones than it was linked from.
        self.force = True
        self.compiler.force = True
        super().build_extensions()


def extension(name: str, sources: list[str], flags: list[str]) -> Extension:
    return Extension(
        f"sage_gaut._kernels.{name}",
        sources,
        language="c++",
        extra_compile_args=FLAGS + flags,
        extra_link_args=LINK_FLAGS,
        py_limited_api=True,
    )


# The linker takes the first copy of an inline function, so the less optimised bindings come last.
FOLDERS = sorted({os.path.dirname(file) for file in glob("cython_ext/*/*.cpp")})
SOURCES = [*FOLDERS, "cython_ext/modules/native.pyx"]
extensions = [extension(name, [*SOURCES], BUILDS[name]) for name in wanted_builds()]
if extensions:
    extensions.append(extension("processor", ["cython_ext/modules/processor.pyx"], []))

setup(
    ext_modules=extensions,
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
