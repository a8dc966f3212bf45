from itertools import product

import numpy as np
import pytest
from sage.all import GF, matrix, random_matrix, set_random_seed

from sage_gaut import ASCEDDecoder, GAutCode, catalog
from sage_gaut.decoders.paths import subcodes


def solutions(equations, right_side, n):
    """The first n entries of each solution, by trying every vector."""
    space = equations.base_ring() ** equations.ncols()
    return {tuple(x[:n]) for x in space if (equations * x).list() == list(right_side)}


@pytest.mark.parametrize(("q", "n"), [(2, 5), (3, 4), (4, 3)])
def test_the_equations_single_out_what_the_graph_and_the_checks_allow(q, n):
    set_random_seed(q)
    field = GF(q)
    H = matrix(field, [[1] * n])
    # The auxiliary variable is the negative of the first symbol.
    graph = matrix(field, [[1] + [0] * (n - 1) + [1], [0] + [1] * (n - 1) + [-1]])
    outcomes = set()
    for _ in range(12):
        checks = random_matrix(field, 2, n + 1)
        checks = checks.stack(checks[0] + checks[1] + graph[0])
        if any(graph.stack(row).rank() == 2 for row in checks):
            with pytest.raises(ValueError, match="lies in the dual code"):
                subcodes.Subcodes(GAutCode(H), graph, checks)
            continue
        family = subcodes.Subcodes(GAutCode(H), graph, checks)
        for syndrome in list(product(field, repeat=3))[:: q - 1]:
            words = solutions(graph.stack(checks), [0, 0, *syndrome], n)
            outcomes.add(bool(words))
            if words:
                equations = family.equations(list(syndrome))
                assert solutions(equations[:, :n], equations.column(n), n) == words
            else:
                with pytest.raises(ValueError, match="no word has this syndrome"):
                    family.equations(list(syndrome))
        if len(outcomes) == 2:
            break
    assert len(outcomes) == 2


def test_the_paths_of_a_batch_share_their_eliminations(monkeypatch):
    eliminated = []
    eliminate = subcodes._without_auxiliary_variables

    def counting(*args):
        eliminated.append(args)
        return eliminate(*args)

    monkeypatch.setattr(subcodes, "_without_auxiliary_variables", counting)
    batches = np.random.default_rng(0).integers(0, 2, (2, 5, 128))
    assert len(ASCEDDecoder(catalog.load("ccsds-128-64"), list(batches)).paths()) == 64
    assert len(eliminated) == 4
