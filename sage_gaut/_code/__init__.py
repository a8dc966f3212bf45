"""
The code object, as the decoders need it.

``sage_gaut.code`` joins the two, and is where users and the layers above the decoders take it from.
"""

from sage_gaut._code.gaut_code import (
    GAutCode,
    as_binary_code,
    as_code,
    code_from_record,
    with_proven_automorphisms,
)
from sage_gaut._code.symmetries import checked_automorphisms

__all__ = [
    "GAutCode",
    "as_binary_code",
    "as_code",
    "checked_automorphisms",
    "code_from_record",
    "with_proven_automorphisms",
]
