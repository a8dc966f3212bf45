from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.stubs.core import Engine

def osd_engine(columns: Packed, *, order: int, prune: bool) -> Engine: ...
