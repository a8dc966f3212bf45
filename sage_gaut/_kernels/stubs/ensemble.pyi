from collections.abc import Sequence
from typing import Any

from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine

def bp_engine(
    graphs: Sequence[Any],
    paths: Sequence[tuple[Any, int, Packed | None]],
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
