import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine

class PolarTree:
    def __init__(self, leaves: NDArray[np.uint8], terms: Packed, final_checks: int = 0) -> None: ...

def sc_engine(
    tree: PolarTree,
    order: NDArray[np.int32],
    *,
    list_size: int,
    exact: bool,
    adaptive: bool,
    erased: tuple[int, ...] = (),
) -> Engine: ...
