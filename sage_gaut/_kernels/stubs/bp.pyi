import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.stubs.core import Engine

class Graph:
    def __init__(self, checks: csr_matrix, affine: int = 0) -> None: ...

def bp_engine(
    graph: Graph,
    options: BPOptions,
    memory: NDArray[np.float32] | None = None,
    syndrome: NDArray[np.uint8] | None = None,
) -> Engine: ...
