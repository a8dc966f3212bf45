"""The matrices that BP runs on."""

from sage_gaut.design.parity_check.optimization import count_four_cycles, optimize_parity_check

__all__ = ["count_four_cycles", "optimize_parity_check"]
