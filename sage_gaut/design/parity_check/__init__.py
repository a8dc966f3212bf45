"""
The matrices that BP runs on.

``optimization`` chooses the rows of a decoding matrix among the light words of the dual code, with the help
of ``light_checks`` and ``local_search``. ``auxiliary`` makes matrices that have more columns than the code,
out of the blocks that ``blocks`` finds.
"""

from sage_gaut.design.parity_check.optimization import count_four_cycles, optimize_parity_check

__all__ = ["count_four_cycles", "optimize_parity_check"]
