import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import Check, Packed

def row_reduce(rows: Packed, order: NDArray[np.int32], check: Check = None) -> NDArray[np.int32]: ...
def light_sums(rows: Packed, terms: int, max_weight: int, limit: int, check: Check = None) -> Packed: ...
def matched_sums(
    rows: Packed,
    keys: NDArray[np.uint32],
    sketches: NDArray[np.uint32],
    max_sketch_weight: int,
    terms: int,
    tabulated: int,
    share: int,
    shares: int,
    max_weight: int,
    limit: int,
    check: Check = None,
) -> Packed: ...
def count_weights(rows: Packed, offset: Packed, check: Check = None) -> NDArray[np.int64]: ...
def digest_avoiding_words(
    words: csr_matrix, sets: NDArray[np.int32], check: Check = None
) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]: ...
def anneal(
    affinities: NDArray[np.int16],
    start: ArrayLike,
    penalty: int,
    temperatures: NDArray[np.int32],
    steps: int,
    seed: int,
    check: Check = None,
) -> NDArray[np.int32]: ...
def triangulate(matrix: csr_matrix, check: Check = None) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def substitute(
    steps: csr_matrix, targets: NDArray[np.integer], values: Packed, check: Check = None
) -> None: ...
def transpose(rows: Packed, columns: int) -> Packed: ...
