"""
Random graphs for candidates.

``GraphSampler.draw`` makes a new graph, which mostly resembles a model: it has the same form, as many further
rows, and a similar order of light and heavy rows. ``GraphSampler.neighbour`` changes a graph a little. Both
use only the families that the user allows, and both return None if they find nothing within the limit on the
edges.

The probabilities here are heuristics. Changing one changes the result for every seed.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, Check, Packed, echelon, pack, weights
from sage_gaut.design.ensembles.allowance import Allowance
from sage_gaut.design.ensembles.factoring_sampler import Factored, FactoringSampler
from sage_gaut.design.ensembles.graph import Graph, Setting
from sage_gaut.design.parity_check.auxiliary import code_pool, light_checks, subcode_pool
from sage_gaut.design.parity_check.blocks import Block, BlockPool, Support

LONGEST_SEARCHED = 2048  # past this length, neither light words nor automorphisms are sought
_MOST_FURTHER_ROWS = 3
_FURTHER_ROW_WEIGHTS = (1, 1, 2, 3, 4)
# Finding the blocks of a subcode takes as long as trying so many paths. So the first few subcodes are new,
# and after them only one draw in so many is.
_DRAWS_FOR_A_NEW_SUBCODE = 150
_FIRST_SUBCODES = 3
# Parts of the time limit.
_SHARE_OF_POOL = 0.2
_SHARE_OF_SUBCODES = 0.08
_SHARE_OF_FACTORING = 0.15


class _Subcode(NamedTuple):
    further_rows: Bits
    pool: BlockPool


def _standardized_sizes(graph: Graph) -> np.ndarray:
    """Return the edges of each block, shifted and scaled to the mean 0 and the variance 1."""
    edges = np.array([block.edges for block in graph.blocks], float)
    return (edges - edges.mean()) / (edges.std() or 1)


def _size_trend(graph: Graph) -> float:
    """Return about the correlation of a block's size with its place. Above 0, heavy blocks come late."""
    count = len(graph.blocks)
    standardized_places = np.linspace(-1.7, 1.7, count)
    return _standardized_sizes(graph) @ standardized_places / count


def _further_blocks(graph: Graph | None) -> list[Block]:
    """Return the further rows of a graph that is not from a pool. Each is a block of its own there."""
    if graph is None or graph.pool is not None:
        return []
    return [block for block in graph.blocks if any(block.labels)]


def _total_weight(rows: Sequence[Support]) -> int:
    return sum(len(row) for row in rows)


def _has_shared_sums(checks: Bits) -> bool:
    """Return whether two checks share three positions. A sparser matrix has nothing to factor."""
    rows = pack(checks)
    return any((weights(rows[:i] & row) >= 3).any() for i, row in enumerate(rows))


class GraphSampler:
    """``seconds`` is the time limit of the search, of which the dear kinds of graph each get a part."""

    def __init__(
        self,
        setting: Setting,
        families: Collection[str],
        max_edges: int,
        rng: np.random.Generator,
        check: Check,
        seconds: float,
    ) -> None:
        self._setting = setting
        self._max_edges = max_edges
        self._rng = rng
        self._n = setting.H.shape[1]
        self._may_add_rows = "subcodes" in families
        self._may_reorder = "orders" in families
        self._subcodes: list[_Subcode] = []
        self._subcode_draws = 0
        self.own_graph: Graph | None = None  # that of H, unless it has too many edges
        if setting.H.nnz <= max_edges:
            self.own_graph = Graph(setting, setting.own_rows)
        self._for_subcodes = Allowance(_SHARE_OF_SUBCODES * seconds, check)
        if self.own_graph is None:
            seconds = math.inf  # there is no result without a lighter matrix
        self._for_pool = Allowance(_SHARE_OF_POOL * seconds, check)
        self._for_factoring = Allowance(_SHARE_OF_FACTORING * seconds, check)
        self._pool_of_code: BlockPool | None = None
        self._factorings: FactoringSampler | None = None
        self._may_change_blocks = "matrices" in families and self._n <= LONGEST_SEARCHED

    def prepare(self) -> None:
        """Find the light checks and the blocks. Without them, all graphs have the rows of H."""
        if self._may_change_blocks:
            self._for_pool.attempt(self._find_checks)

    def _find_checks(self, check: Check) -> None:
        light = light_checks(self._setting.H, self._rng)
        if _has_shared_sums(light.given):
            spanning_words = np.vstack([light.words, light.given])
            self._factorings = FactoringSampler(
                spanning_words, light.rank, self._max_edges, self._rng, self._for_factoring
            )
        self._pool_of_code = code_pool(light, self._rng, check)

    def hurry(self) -> None:
        """From now on, draw only graphs that need no dear work."""
        self._for_subcodes.seconds_left = 0
        self._for_factoring.seconds_left = 0

    @cached_property
    def _dual_basis(self) -> Packed:
        basis, _ = echelon(pack(self._setting.H), np.arange(self._n))
        return basis

    def _are_independent(self, further_rows: Bits) -> bool:
        """Return whether these rows are independent of each other and of the checks of the code."""
        stacked = np.vstack([self._dual_basis, pack(further_rows)])
        _, pivots = echelon(stacked, np.arange(self._n))
        return len(pivots) == len(stacked)

    def _as_bits(self, rows: Sequence[Support]) -> Bits:
        bits = np.zeros((len(rows), self._n), np.uint8)
        for i, positions in enumerate(rows):
            bits[i, list(positions)] = 1
        return bits

    def _cycle_penalty(self) -> float:
        return np.exp(self._rng.normal())

    # Graphs whose blocks all come from a pool

    def _from_pool(self, pool: BlockPool, further_rows: Bits | None = None) -> Graph | None:
        edges = self._max_edges
        if self._rng.random() >= 0.8:
            edges = int(edges * self._rng.uniform(0.5, 1))
        blocks = pool.choose(edges, self._rng, cycle_penalty=self._cycle_penalty())
        if blocks is None:
            return None
        return Graph(self._setting, tuple(blocks), pool, further_rows)

    def _add_subcode(self, further_count: int) -> None:
        """
        Take a set of a block as each further row, or half of a plain check.

        Such a row plus a dual word is often light, so the subcode has many light checks.
        """
        assert self._pool_of_code is not None
        blocks = self._pool_of_code.blocks
        rows = []
        for _ in range(further_count):
            block = blocks[self._rng.integers(len(blocks))]
            if block.has_variable:
                rows.append(block.sets[0])
            else:
                rows.append(block.sets[0][::2])
        further_rows = self._as_bits(rows)
        if not self._are_independent(further_rows):
            return
        pool = self._for_subcodes.attempt(partial(subcode_pool, self._setting.H, further_rows, self._rng))
        if pool is not None:
            self._subcodes.append(_Subcode(further_rows, pool))

    def _from_pool_of_subcode(self, further_count: int) -> Graph | None:
        self._subcode_draws += 1
        later_subcodes = len(self._subcodes) + 1 - _FIRST_SUBCODES
        if self._subcode_draws > _DRAWS_FOR_A_NEW_SUBCODE * later_subcodes:
            self._add_subcode(further_count)
        fitting = [subcode for subcode in self._subcodes if len(subcode.further_rows) == further_count]
        if not fitting:
            return None
        steps_back = self._rng.geometric(0.3)  # so the newest are the likeliest
        subcode = fitting[-steps_back % len(fitting)]
        return self._from_pool(subcode.pool, subcode.further_rows)

    # Graphs that have the rows of H

    def _light_row(self, model: Block | None) -> Support:
        """Draw a few positions of any kinds, or of the same kinds as those of the model."""
        kinds = self._setting.kinds
        if model is None:
            weight = self._rng.choice(_FURTHER_ROW_WEIGHTS)
            wanted_kinds = self._rng.choice(np.unique(kinds), weight)
        else:
            wanted_kinds = kinds[list(model.sets[0])]
        positions = {int(self._rng.choice(np.flatnonzero(kinds == kind))) for kind in wanted_kinds}
        return tuple(sorted(positions))

    def _with_further_rows(
        self, blocks: Sequence[Block], rows: Sequence[Support], factored: Factored | None = None
    ) -> Graph | None:
        further_blocks = [Block.of_check(row, label=1 << i) for i, row in enumerate(rows)]
        all_blocks = (*blocks, *further_blocks)
        if sum(block.edges for block in all_blocks) > self._max_edges:
            return None
        if not rows:
            return Graph(self._setting, all_blocks, factored=factored)
        if factored is None:
            further_rows = self._as_bits(rows)
        else:
            sums = factored.factoring.sums
            further_rows = np.array([np.bitwise_xor.reduce(sums[list(row)]) for row in rows])
        if not self._are_independent(further_rows):
            return None
        return Graph(self._setting, all_blocks, further_rows=further_rows, factored=factored)

    def _own_rows_and_more(self, pool: BlockPool, reserved_edges: int) -> Sequence[Block]:
        """Return the rows of H, and blocks of the pool that fill all or a part of the edges that are left."""
        own_edges = self._setting.H.nnz
        spare_edges = self._max_edges - reserved_edges - own_edges
        share = min(1, self._rng.uniform(0.2, 1.5))
        blocks = pool.choose(
            own_edges + int(spare_edges * share),
            self._rng,
            kept=self._setting.own_rows,
            cycle_penalty=self._cycle_penalty(),
        )
        return blocks or self._setting.own_rows

    def _from_own_rows(self, model: Graph | None, further_count: int) -> Graph | None:
        if model is not None and model.factored is not None:
            model = None  # its rows are on other variables
        model_rows = _further_blocks(model)
        rows = []
        for i in range(further_count):
            if i < len(model_rows) and self._rng.random() < 0.8:
                rows.append(self._light_row(model_rows[i]))
            else:
                rows.append(self._light_row(None))

        blocks: Sequence[Block] = self._setting.own_rows
        chance_of_more = 0.2
        if model is not None and len(model.blocks) - len(model_rows) > len(blocks):
            chance_of_more = 0.8
        if self._pool_of_code is not None and self._rng.random() < chance_of_more:
            blocks = self._own_rows_and_more(self._pool_of_code, reserved_edges=_total_weight(rows))
        return self._with_further_rows(blocks, rows)

    # Factored graphs

    def _busy_variable(self, factored: Factored) -> Support:
        """Draw one variable as a further row. The more checks it is in, the more it helps to know it."""
        degrees = np.bincount([j for row in factored.factoring.rows for j in row.sets[0]])
        chances = degrees.astype(float) ** 3
        return (int(self._rng.choice(len(chances), p=chances / chances.sum())),)

    def _from_factoring(self, model: Graph | None, further_count: int) -> Graph | None:
        assert self._factorings is not None
        factored = self._factorings.draw(model.factored if model else None)
        if factored is None:
            return None
        rows = [self._busy_variable(factored) for _ in range(further_count)]
        return self._with_further_rows(factored.factoring.rows, rows, factored)

    # New graphs

    def _further_count(self, model: Graph | None, max_paths: int) -> int:
        count = 0 if model is None else model.further_count
        if self._may_add_rows and self._rng.random() < 0.3:
            count = int(self._rng.integers(_MOST_FURTHER_ROWS + 1))
        return min(count, max_paths.bit_length() - 1)  # r rows need 2^r paths

    def _form(self, model: Graph | None) -> str:
        """Choose the form of the graph. It is seldom another than the model's."""
        if model is not None and self._rng.random() >= 0.08:
            return model.form
        sources = {"own": self.own_graph, "pool": self._pool_of_code, "factored": self._factorings}
        forms = [form for form, source in sources.items() if source is not None] or ["own"]
        return forms[self._rng.integers(len(forms))]

    def _reordered(self, graph: Graph, model: Graph | None) -> Graph:
        """Shuffle the blocks so that heavy ones come early or late about as much as in the model."""
        trend = 0.0 if model is None else _size_trend(model)
        trend = np.clip(trend + self._rng.normal(0, 0.3), -0.95, 0.95)
        noise = self._rng.normal(size=len(graph.blocks))
        keys = trend * _standardized_sizes(graph) + np.sqrt(1 - trend**2) * noise
        order = keys.argsort(kind="stable")
        return replace(graph, blocks=tuple(graph.blocks[i] for i in order))

    def draw(self, model: Graph | None, max_paths: int) -> Graph | None:
        """Return a new graph that serves at most so many paths."""
        further_count = self._further_count(model, max_paths)
        form = self._form(model)
        if form == "factored":
            graph = self._from_factoring(model, further_count)
        elif form == "own" or self._pool_of_code is None:
            graph = self._from_own_rows(model, further_count)
        elif further_count and model is not None and model.pool is not None:
            # The pool of a subcode is dear, and is worth it only once a graph from a pool has done well.
            graph = self._from_pool_of_subcode(further_count)
        else:
            graph = self._from_pool(self._pool_of_code)
        if graph is not None and self._may_reorder and self._rng.random() < 0.95:
            return self._reordered(graph, model)
        return graph

    # Small changes

    def _with_moved_blocks(self, graph: Graph) -> Graph:
        blocks = list(graph.blocks)
        for _ in range(self._rng.geometric(0.12)):
            target = self._rng.integers(len(blocks))
            source = self._rng.integers(len(blocks))
            moved = blocks.pop(source)
            blocks.insert(target, moved)
        return replace(graph, blocks=tuple(blocks))

    def _with_other_further_row(self, graph: Graph) -> Graph | None:
        further = _further_blocks(graph)
        rows = [block.sets[0] for block in further]
        i = self._rng.integers(len(rows))
        if graph.factored is None:
            rows[i] = self._light_row(further[i] if self._rng.random() < 0.7 else None)
        else:
            rows[i] = self._busy_variable(graph.factored)
        others = [block for block in graph.blocks if block not in further]
        return self._with_further_rows(others, rows, graph.factored)

    def _with_exchanged_blocks(self, graph: Graph) -> Graph | None:
        """Drop a few blocks at random, and let the pool fill the gap."""
        further = _further_blocks(graph)
        rows = [block.sets[0] for block in further]
        kept = [block for block in graph.blocks if block not in further]
        drop_count = self._rng.geometric(0.5 if graph.pool is None else 0.25)
        for _ in range(min(drop_count, len(kept))):
            kept.pop(self._rng.integers(len(kept)))
        pool = graph.pool or self._pool_of_code
        assert pool is not None
        blocks = pool.choose(self._max_edges - _total_weight(rows), self._rng, kept)
        if blocks is None:
            return None
        if graph.pool is None:
            return self._with_further_rows(blocks, rows)
        return replace(graph, blocks=tuple(blocks))

    def neighbour(self, graph: Graph) -> Graph | None:
        """Return the graph with a few blocks moved, a few blocks exchanged, or another further row."""
        changes: list[Callable[[Graph], Graph | None]] = []
        if self._may_reorder:
            changes += [self._with_moved_blocks] * 2  # twice as likely as each other change
        if self._pool_of_code is not None and graph.factored is None:
            changes.append(self._with_exchanged_blocks)
        if graph.pool is None and graph.further_rows is not None:
            changes.append(self._with_other_further_row)
        if not changes or not graph.blocks:
            return None
        change = changes[self._rng.integers(len(changes))]
        return change(graph)
