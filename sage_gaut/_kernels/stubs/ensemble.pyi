from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine

class Judge: ...

class Transform:
    def set_preimages(self, image: Judge, kernel: Packed) -> None: ...

def binary_transform(
    n: int, preprocessing: csr_matrix | None, gains: NDArray[np.float32] | None, way_back: Packed | None
) -> Transform: ...
def binary_judge(checks: csr_matrix) -> Judge: ...
def ensemble_engine(
    judge: Judge,
    paths: Iterable[tuple[Transform | None, Engine, bool]],
    *,
    skip_paths: bool = False,
    stop_after: int | None = None,
    stop_within: int | None = None,
) -> Engine: ...
def series_engine(
    judge: Judge, first: Engine, second: Engine, *, summed: bool, first_paths: int
) -> Engine: ...
