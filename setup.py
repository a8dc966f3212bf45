"""
Build cython_ext/ into sage_gaut._kernels: one module for each instruction set.

``SAGE_GAUT_BUILDS=portable,avx2`` in the environment compiles only those. Objects are kept in build/, and
are compiled again only if a file that they include has changed.
"""

import hashlib
import os
import re
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from glob import glob
from pathlib import Path

from Cython.Build import cythonize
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
if wanted := os.environ.get("SAGE_GAUT_BUILDS"):
    BUILDS = {name: BUILDS[name] for name in wanted.split(",")}


def is_current(target: Path) -> bool:
    """Whether an object is newer than all the files that the compiler read for it."""
    try:
        listed = re.findall(r"(?:\\ |[^\s\\])+", target.with_suffix(".d").read_text().partition(": ")[2])
        return all(os.path.getmtime(name.replace("\\ ", " ")) < target.stat().st_mtime for name in listed)
    except FileNotFoundError:
        return False


class BuildKernels(build_ext):
    """Compiles the files of all modules side by side; setuptools then only links them."""

    def build_extensions(self) -> None:
        jobs = []
        for extension in self.extensions:
            setting = repr((self.compiler.compiler_so, sys.version, extension.extra_compile_args))
            folder = Path("build", f"{extension.name}-{hashlib.sha256(setting.encode()).hexdigest()[:8]}")
            extension.extra_objects = self.compiler.object_filenames(extension.sources, output_dir=folder)
            for source, target in zip(extension.sources, extension.extra_objects, strict=True):
                own = BINDING_FLAGS if source.startswith("build") else []
                if not is_current(Path(target)):
                    jobs.append((source, folder, [*extension.extra_compile_args, *own, "-MMD"]))
            extension.sources = []

        def compile_one(number: int) -> None:
            source, folder, flags = jobs[number]
            print(f"compiling {number + 1} of {len(jobs)}: {source} for {folder.name}", flush=True)
            self.compiler.compile([source], str(folder), include_dirs=["cython_ext"], extra_postargs=flags)

        with ThreadPoolExecutor(os.cpu_count()) as threads:
            list(threads.map(compile_one, range(len(jobs))))
        self.force = True
        super().build_extensions()


# The linker takes the first copy of an inline function, so the less optimised bindings come last.
extensions = [
    Extension(
        f"sage_gaut._kernels.{name}",
        [*sorted(glob("cython_ext/*/*.cpp")), f"cython_ext/modules/{name}.pyx"],
        language="c++",
        extra_compile_args=FLAGS + flags,
        extra_link_args=LINK_FLAGS,
    )
    for name, flags in BUILDS.items()
]
extensions.append(
    Extension("sage_gaut._kernels.processor", ["cython_ext/modules/processor.pyx"], language="c++")
)

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        include_path=["cython_ext"],
        compiler_directives={"language_level": 3, "boundscheck": False, "wraparound": False},
    ),
    cmdclass={"build_ext": BuildKernels},
)
