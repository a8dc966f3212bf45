import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Check, Packed

def row_reduce(rows: Packed, order: NDArray[np.int32], check: Check = None) -> NDArray[np.int32]: ...
def light_sums(rows: Packed, terms: int, max_weight: int, limit: int, check: Check = None) -> Packed: ...
