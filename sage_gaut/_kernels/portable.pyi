from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Check = Callable[[], object] | None
_Packed = NDArray[np.uint64]

class Engine:
    def decode(
        self, llr: NDArray[Any], posterior: bool = False, check: _Check = None
    ) -> tuple[
        NDArray[np.uint8], NDArray[np.bool_], NDArray[np.int32], NDArray[np.int32], NDArray[np.float32] | None
    ]: ...

class Link:
    def __init__(self, generator: _Packed, sent: NDArray[np.uint8]) -> None: ...
    def transmit(
        self, noise: Any, first: int, count: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
    def simulate(
        self, engine: Engine, noise: Any, first: int, count: int, check: _Check = None
    ) -> tuple[int, int, int, int, int]: ...

def cpu_has_avx2() -> bool: ...
def bp_engine(
    graphs: Sequence[Any],
    paths: Sequence[tuple[Any, int, _Packed | None]],
    *,
    iterations: int,
    sum_product: bool,
    scale: float,
    offset: float,
    layered: bool,
    early_stop: bool,
    int16: bool,
    skip_paths: bool,
) -> Engine: ...
def osd_engine(columns: _Packed, *, order: int, prune: bool) -> Engine: ...
def gaussians_from_words(words: ArrayLike) -> NDArray[np.float32]: ...
def row_reduce(rows: _Packed, order: NDArray[np.int32], check: _Check = None) -> NDArray[np.int32]: ...
def light_sums(rows: _Packed, terms: int, max_weight: int, limit: int, check: _Check = None) -> _Packed: ...
