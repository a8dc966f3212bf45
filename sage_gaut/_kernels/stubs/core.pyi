from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Check

class Engine:
    def decode(
        self, llr: NDArray[Any], posterior: bool = False, check: Check = None
    ) -> tuple[
        NDArray[np.uint8], NDArray[np.bool_], NDArray[np.int32], NDArray[np.int32], NDArray[np.float32] | None
    ]: ...
    def decode_list(
        self, llr: NDArray[Any], size: int, check: Check = None
    ) -> tuple[NDArray[np.uint64], NDArray[np.int32]]: ...
    def decode_frame(
        self, llr: NDArray[Any], check: Check = None
    ) -> tuple[NDArray[np.uint8], np.bool_, np.int32, np.int32]: ...
