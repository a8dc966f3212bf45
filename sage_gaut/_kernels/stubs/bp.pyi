from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.stubs.core import Engine

class Graph:
    def __init__(self, checks: Any, affine: int = 0) -> None: ...

def bp_engine(
    graph: Graph,
    options: Any,
    memory: NDArray[np.float32] | None = None,
    syndrome: NDArray[np.uint8] | None = None,
) -> Engine: ...
