from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sage_gaut._kernels.bits import Bits, Check, Packed
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.stubs.core import Engine
from sage_gaut._kernels.triangular import SparseGenerator

class Encoder:
    def __init__(self, generator: Packed | SparseGenerator, n: int) -> None: ...
    def encode(self, messages: Packed) -> Packed: ...

class Link:
    def words(self, noise: Noise, first: int, count: int) -> Bits: ...
    def transmit(self, noise: Noise, first: int, count: int) -> tuple[Bits, NDArray[np.float32]]: ...
    def simulate(
        self, engine: Engine, noise: Noise, first: int, count: int, check: Check = None
    ) -> tuple[int, int, int, int, int, int, int]: ...
    def count_errors(
        self, engine: Engine, words: Bits, received: NDArray[np.floating], check: Check = None
    ) -> tuple[int, int, int, int, int, int, int]: ...

def binary_link(
    generator: Packed | SparseGenerator,
    sent: Bits,
    counted: Bits | None = None,
    repeated: Sequence[int] = (),
    messages: Packed | None = None,
) -> Link: ...
def gaussians_from_words(words: ArrayLike) -> NDArray[np.float32]: ...
