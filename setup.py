"""
Build cython_ext/ into sage_gaut._kernels: one module for each instruction set.

``SAGE_GAUT_BUILDS`` in the environment is ``all`` (the default), a list such as ``portable,avx2``, ``best``
for the fastest that this processor runs, or ``none``. Objects are kept in build/, and are compiled again
only if a file that they include has changed.
"""

import hashlib
import os
import re
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from glob import glob
from itertools import count
from pathlib import Path
from threading import Lock

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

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
BINDING_FLAGS = ["-O1"]  # Cython's own code is long, and none of it is hot
LINK_FLAGS = []
if os.environ.get("SAGE_GAUT_SANITIZE"):
    LINK_FLAGS = ["-fsanitize=address,undefined"]
    FLAGS += [*LINK_FLAGS, "-fno-sanitize-recover=all", "-O1", "-g1"]

BUILDS: dict[str, list[str]] = {"portable": []}
if sysconfig.get_platform().endswith("x86_64"):
    BUILDS["avx2"] = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
    BUILDS["avx512"] = [*BUILDS["avx2"], "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"]


def best_build() -> str:
    """The last build whose instructions the compiler finds in this processor."""
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC")).split()
    question = [*compiler, "-march=native", "-dM", "-E", "-x", "c", os.devnull]
    macros = subprocess.run(question, capture_output=True, text=True, check=False).stdout.split()
    return [name for name, flags in BUILDS.items() if all(f"__{f[2:].upper()}__" in macros for f in flags)][
        -1
    ]


def wanted_builds() -> list[str]:
    match wanted := os.environ.get("SAGE_GAUT_BUILDS") or "all":
        case "all":
            return list(BUILDS)
        case "best":
            return [best_build()]
        case "none":
            return []
    if not set(wanted.split(",")) <= set(BUILDS):
        sys.exit(f"SAGE_GAUT_BUILDS is {wanted!r}, but must be all, best, none or some of {','.join(BUILDS)}")
    return wanted.split(",")


def is_current(target: Path) -> bool:
    """Whether an object is newer than all the files that the compiler read for it."""
    try:
        listed = re.findall(r"(?:\\ |[^\s\\])+", target.with_suffix(".d").read_text().partition(": ")[2])
        return all(os.path.getmtime(name.replace("\\ ", " ")) < target.stat().st_mtime for name in listed)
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
        # A module left from another choice of builds would be imported, or packed, with old kernels.
        for root in [self.build_lib, *["."] * bool(self.inplace)]:
            for name in BUILDS:
                Path(root, self.get_ext_filename(f"sage_gaut._kernels.{name}")).unlink(missing_ok=True)
        super().run()

    def build_extensions(self) -> None:
        # Bindings take longest, so they start first.
        jobs = [(module, source) for module in self.extensions for source in reversed(module.sources)]
        cython, started, whole = Lock(), count(1), {folder: joined(folder) for folder in FOLDERS}

        def object_for(job: tuple[Extension, str]) -> str:
            module, source = job
            name, original = module.name.rpartition(".")[2], source
            flags = [*module.extra_compile_args, "-MMD"]
            if source.endswith(".pyx"):
                # One translation serves every build, once its entry point bears the build's name.
                flags += [*BINDING_FLAGS, f"-DPyInit_native=PyInit_{name}"]
                with cython:
                    source = translated(source)
            else:
                source = whole[source]
            setting = hashlib.sha256(repr((self.compiler.compiler_so, sys.version, flags)).encode())
            folder = f"build/{module.name}-{setting.hexdigest()[:8]}"
            [target] = self.compiler.object_filenames([source], output_dir=folder)
            number = next(started)
            if not is_current(Path(target)):
                print(f"compiling {number} of {len(jobs)}: {original} for {name}\n", end="", flush=True)
                self.compiler.compile([source], folder, include_dirs=["cython_ext"], extra_postargs=flags)
            return target

        with ThreadPoolExecutor(os.cpu_count()) as threads:
            for (module, _), target in zip(jobs, threads.map(object_for, jobs), strict=True):
                module.extra_objects.insert(0, target)
                module.sources = []
        self.force = True
        super().build_extensions()


def extension(name: str, sources: list[str], flags: list[str]) -> Extension:
    return Extension(
        f"sage_gaut._kernels.{name}",
        sources,
        language="c++",
        extra_compile_args=FLAGS + flags,
        extra_link_args=LINK_FLAGS,
    )


# The linker takes the first copy of an inline function, so the less optimised bindings come last.
FOLDERS = sorted({os.path.dirname(file) for file in glob("cython_ext/*/*.cpp")})
SOURCES = [*FOLDERS, "cython_ext/modules/native.pyx"]
extensions = [extension(name, [*SOURCES], BUILDS[name]) for name in wanted_builds()]
if extensions:
    extensions.append(extension("processor", ["cython_ext/modules/processor.pyx"], []))

setup(ext_modules=extensions, cmdclass={"build_ext": BuildKernels})
