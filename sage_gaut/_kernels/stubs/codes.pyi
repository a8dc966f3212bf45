from collections.abc import Sequence

from sage_gaut._kernels.bits import Bits, Check

class ShortCodes:
    def __init__(self, p: int, degree: int, products: Bits) -> None: ...
    def lightest_words(
        self, rows: Bits, floor: int, effort: int, check: Check = None
    ) -> tuple[int, int, bool]: ...
    def walk(
        self,
        images: Sequence[int],
        scalars: Sequence[int],
        factors: Sequence[tuple[Sequence[int], int]],
        dimension: int,
        distance: int,
        divisor: int,
        effort: int,
        seed: int,
        check: Check = None,
    ) -> tuple[Bits | None, int, int, int, float]: ...
