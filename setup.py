"""Build cython_ext/ into sage_gaut._kernels: a portable module and, on x86-64, one for AVX2."""

import os
import sysconfig
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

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
LINK_FLAGS = []
if os.environ.get("SAGE_GAUT_SANITIZE"):
    LINK_FLAGS = ["-fsanitize=address,undefined"]
    FLAGS += [*LINK_FLAGS, "-fno-sanitize-recover=all", "-O1", "-g1"]

BUILDS: dict[str, list[str]] = {"portable": []}
if sysconfig.get_platform().endswith("x86_64"):
    BUILDS["avx2"] = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]

extensions = [
    Extension(
        f"sage_gaut._kernels.{name}",
        [f"cython_ext/{name}.pyx"],
        depends=sorted(glob("cython_ext/*.hpp")),
        include_dirs=["cython_ext"],
        language="c++",
        extra_compile_args=FLAGS + flags,
        extra_link_args=LINK_FLAGS,
    )
    for name, flags in BUILDS.items()
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        include_path=["cython_ext"],
        compiler_directives={"language_level": 3, "boundscheck": False, "wraparound": False},
    ),
    options={"build_ext": {"parallel": len(extensions)}},
)
