from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine
from sage_gaut._kernels.stubs.ensemble import Judge

def callback_engine(
    function: Callable[[NDArray[np.float32]], tuple[Packed, Any, Any]], judge: Judge
) -> Engine: ...
