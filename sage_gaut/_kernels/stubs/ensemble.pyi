from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine

class Transform: ...
class Judge: ...

def binary_transform(
    n: int, preprocessing: Any, gains: NDArray[np.float32] | None, way_back: Packed | None
) -> Transform: ...
def binary_judge(checks: Any) -> Judge: ...
def ensemble_engine(
    judge: Judge,
    paths: Iterable[tuple[Transform | None, Engine, bool]],
    *,
    skip_paths: bool = False,
    stop_after: int | None = None,
    stop_within: int | None = None,
) -> Engine: ...
