"""From a Sage code over GF(q) to the plain description of how its words are sent."""

import numpy as np

from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.field_link import FieldLinkPlan
from sage_gaut.algebra.conversion import dense
from sage_gaut.algebra.symbols import sparse_symbols
from sage_gaut.code import GAutCode


def field_link_plan(code: GAutCode, field: Field, sent: np.ndarray, count: str) -> FieldLinkPlan:
    # The echelon form depends on the code alone, and its pivots are the first information set.
    generator, counted = sparse_symbols(dense(code.generator_matrix()).echelon_form()), None
    if count == "information":
        counted = np.zeros_like(sent)
        counted[generator.indices[generator.indptr[:-1]]] = 1
    return FieldLinkPlan(generator, sent, counted, field=field)
