"""The search as users call it, and the list that it returns."""

from collections.abc import Iterable
from typing import Any

from sage_gaut._arguments import check_version, flag, integer, random_source, real
from sage_gaut._kernels.plans.field import MAX_ORDER
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import frozen
from sage_gaut.algebra.convert.records import field_record, matrix_record, read_field, read_matrix_record
from sage_gaut.algebra.convert.symbols import matrix_from_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.algebra.sparse import field_search
from sage_gaut.algebra.sparse.search import LONGEST, SparseSearch

_PICKLE_VERSION = 2
_MOST_ELEMENTS = 10_000


def _unpickle(
    version: int,
    records: list[dict[str, Any]],
    facts: dict[str, Any],
    stored_field: dict[str, Any] | None = None,
) -> "SparseElements":
    """Version 1 has no field, and is binary."""
    check_version(version, _PICKLE_VERSION, "the pickled list of automorphisms")
    field = read_field(stored_field or {"characteristic": 2, "degree": 1})
    return SparseElements([frozen(read_matrix_record(record, field)) for record in records], **facts)


class SparseElements(list[Matrix]):
    r"""
    The list of matrices from ``sparse_elements``, which also says how thorough the search was.

    - ``exhaustive`` -- whether it is proved that no element was overlooked. The list is then complete, unless
      it was cut at ``count``. It has the sparsest matrix of each map of the code, so a map whose sparsest
      matrix lies below ``min_delta`` is left out, although it has heavier matrices too.
    - ``exhaustive_rows`` -- no element with at most this many heavy rows was overlooked; a heavy row has more
      than one non-zero entry. It is ``None`` if not even all monomial maps were gone through.
    - ``method`` -- ``"exhaustive"`` or ``"heuristic"``

    EXAMPLES::

        sage: from sage_gaut import *
        sage: found = catalog.load("tuned-32-16").gaut().sparse_elements(max_delta=3, seed=0); found
        2 automorphisms with Δ = 3, 3; the search was exhaustive
        sage: found.exhaustive, found.exhaustive_rows, found[0].dimensions()
        (True, 3, (32, 32))
    """

    def __init__(self, matrices: Iterable[Matrix], *, exhaustive: bool, exhaustive_rows: int | None) -> None:
        super().__init__(matrices)
        self.exhaustive = exhaustive
        self.exhaustive_rows = exhaustive_rows
        self.method = "exhaustive" if exhaustive else "heuristic"

    def __repr__(self) -> str:
        found = f"{len(self)} automorphism{'s' * (len(self) != 1)}"
        if self:
            found += " with Δ = " + ", ".join(str(len(T.nonzero_positions()) - T.nrows()) for T in self)
        if self.exhaustive or self.exhaustive_rows is None:
            return f"{found}; the search was {self.method}"
        rows = f"{self.exhaustive_rows} heavy row{'s' * (self.exhaustive_rows != 1)}"
        return f"{found}; the search was exhaustive up to {rows}, and heuristic past that"

    def __reduce__(self) -> tuple[Any, ...]:
        facts = {"exhaustive": self.exhaustive, "exhaustive_rows": self.exhaustive_rows}
        field = field_record(self[0].base_ring()) if self else None
        return _unpickle, (_PICKLE_VERSION, [matrix_record(T) for T in self], facts, field)


def sparse_elements(
    H: Matrix,
    G: Matrix,
    *,
    max_delta: int,
    min_delta: int,
    count: int,
    time_limit: float,
    seed: int | None,
    progress: bool,
) -> SparseElements:
    """Check the arguments, and search the code with these independent checks and this basis."""
    n = int(G.ncols())
    field = G.base_ring()
    if field.order() > MAX_ORDER:
        raise ValueError(
            f"sparse_elements is limited to fields of {MAX_ORDER} elements, and this code is over "
            f"{field_name(field)}; automorphism_group_gens gives its monomial automorphisms"
        )
    kind, longest = (SparseSearch, LONGEST)
    if field.order() > 2:
        kind, longest = (field_search.FieldSearch, field_search.LONGEST)
    if n > longest:
        raise ValueError(f"sparse_elements over {field_name(field)} is limited to length {longest}, not {n}")
    max_delta = integer(max_delta, "max_delta")
    min_delta = integer(min_delta, "min_delta", 0, max_delta)
    count = integer(count, "count", 1, _MOST_ELEMENTS)
    seconds = real(time_limit, "time_limit", 0.001)
    progress = flag(progress, "progress")
    search = kind(H, G, min_delta=min_delta, max_delta=max_delta, count=count, rng=random_source(seed))
    findings = search.run(most_effort=max(seconds, 1), time_limit=seconds, progress=progress)
    matrices = [frozen(matrix_from_symbols(finding.matrix, field)) for finding in findings]
    return SparseElements(matrices, exhaustive=search.is_exhaustive(), exhaustive_rows=search.exhaustive_rows)
