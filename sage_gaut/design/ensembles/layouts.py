"""Drawing the graphs of paths, and changing them a little."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

import numpy as np

from sage_gaut._kernels.bits import Bits, Check, echelon, pack
from sage_gaut.design.ensembles.designs import Layout, Setting
from sage_gaut.design.parity_check.auxiliary import block_pool
from sage_gaut.design.parity_check.blocks import Block, BlockPool

LONGEST_SEARCHED = 2048  # past this length, neither light words nor automorphisms are sought
_MOST_FURTHER = 3
_DRAWS_A_SUBCODE = 150  # finding the blocks of a subcode takes as long as trying so many paths


class Layouts:
    """Each method returns None where it finds nothing within the budget of edges."""

    def __init__(
        self,
        setting: Setting,
        families: Collection[str],
        max_edges: int,
        rng: np.random.Generator,
        check: Check,
    ) -> None:
        self._setting, self._max_edges, self._rng, self._check = setting, max_edges, rng, check
        self._n = setting.H.shape[1]
        self._matrices = "matrices" in families and self._n <= LONGEST_SEARCHED
        self._subcodes, self._orders = "subcodes" in families, "orders" in families
        self._known_subcodes: list[tuple[BlockPool, Bits]] = []
        self._subcode_draws = 0
        self.own = Layout(setting, setting.own) if setting.H.nnz <= max_edges else None

    @cached_property
    def _pool(self) -> BlockPool:
        return block_pool(self._setting.H, self._rng, check=self._check)

    @cached_property
    def _dual(self) -> np.ndarray:
        return echelon(pack(self._setting.H), np.arange(self._n))[0]

    def _independent(self, rows: Bits) -> bool:
        stacked = np.vstack([self._dual, pack(rows)])
        return len(echelon(stacked, np.arange(self._n))[1]) == len(stacked)

    def _from_pool(
        self, pool: BlockPool, further: Bits | None, kept: tuple[Block, ...] = ()
    ) -> Layout | None:
        edges = (
            self._max_edges if self._rng.random() < 0.8 else int(self._max_edges * self._rng.uniform(0.5, 1))
        )
        blocks = pool.choose(edges, self._rng, kept, caution=np.exp(self._rng.normal()))
        return None if blocks is None else Layout(self._setting, tuple(blocks), pool, further)

    def _subcode(self, count: int) -> Layout | None:
        """Its further rows are the sets of blocks, whose cosets of the dual are rich in light words."""
        self._subcode_draws += 1
        if self._subcode_draws > _DRAWS_A_SUBCODE * (len(self._known_subcodes) - 2):
            rows = np.zeros((count, self._n), np.uint8)
            for row in rows:
                positions = self._pool.blocks[self._rng.integers(len(self._pool.blocks))].sets
                row[list(positions[0] if len(positions) > 1 else positions[0][::2])] = 1
            if self._independent(rows):
                self._known_subcodes.append((block_pool(self._setting.H, self._rng, rows, self._check), rows))
        fitting = [known for known in self._known_subcodes if len(known[1]) == count]
        return self._from_pool(*fitting[-self._rng.geometric(0.3) % len(fitting)]) if fitting else None

    def _light_row(self, like: Block | None) -> tuple[int, ...]:
        """A few positions of any kinds, or of the same kinds as those of another row."""
        rng, kinds = self._rng, self._setting.kinds
        wanted = (
            kinds[list(like.sets[0])] if like else rng.choice(np.unique(kinds), rng.choice([1, 1, 2, 3, 4]))
        )
        return tuple(sorted({int(rng.choice(np.flatnonzero(kinds == kind))) for kind in wanted}))

    def _with_rows(self, blocks: tuple[Block, ...], rows: list[tuple[int, ...]]) -> Layout | None:
        further = np.zeros((len(rows), self._n), np.uint8)
        for row, positions in zip(further, rows, strict=True):
            row[list(positions)] = 1
        blocks += tuple(Block((positions,), (1 << i,)) for i, positions in enumerate(rows))
        if sum(block.edges for block in blocks) > self._max_edges or (
            rows and not self._independent(further)
        ):
            return None
        return Layout(self._setting, blocks, None, further if rows else None)

    def _reordered(self, layout: Layout, like: Layout | None) -> Layout:
        """A new order, in which heavy rows come early or late about as much as in another."""

        def sizes(of: Layout) -> np.ndarray:
            edges = np.array([block.edges for block in of.blocks], float)
            return (edges - edges.mean()) / (edges.std() or 1)

        trend = (
            0.0 if like is None else sizes(like) @ np.linspace(-1.7, 1.7, len(like.blocks)) / len(like.blocks)
        )
        trend = np.clip(trend + self._rng.normal(0, 0.3), -0.95, 0.95)
        keys = trend * sizes(layout) + np.sqrt(1 - trend**2) * self._rng.normal(size=len(layout.blocks))
        return replace(layout, blocks=tuple(layout.blocks[i] for i in keys.argsort(kind="stable")))

    def draw(self, like: Layout | None, room: int) -> Layout | None:
        """A new graph for at most ``room`` paths, mostly of the same kind as another."""
        rng, own = self._rng, self._setting.own
        count = 0 if like is None or like.further is None else len(like.further)
        if self._subcodes and rng.random() < 0.3:
            count = int(rng.integers(_MOST_FURTHER + 1))
        count = min(count, room.bit_length() - 1)
        pooled = rng.random() < 0.5 if like is None else (like.pool is not None) != (rng.random() < 0.03)
        if self._matrices and (pooled or self.own is None):
            settled = like is not None and like.pool is not None  # only then are subcodes worth their blocks
            layout = self._subcode(count) if count and settled else self._from_pool(self._pool, None)
        else:
            earlier = (
                [] if like is None or like.pool else [block for block in like.blocks if any(block.labels)]
            )
            rows = [
                self._light_row(earlier[i] if i < len(earlier) and rng.random() < 0.8 else None)
                for i in range(count)
            ]
            has_more = like is not None and len(like.blocks) - len(earlier) > len(own)
            if self._matrices and rng.random() < (0.8 if has_more else 0.2):
                spare = self._max_edges - sum(map(len, rows)) - self._setting.H.nnz
                edges = self._setting.H.nnz + int(spare * min(1, rng.uniform(0.2, 1.5)))
                own = tuple(self._pool.choose(edges, rng, own, caution=np.exp(rng.normal())) or own)
            layout = self._with_rows(own, rows)
        return self._reordered(layout, like) if layout and self._orders and rng.random() < 0.95 else layout

    def changed(self, layout: Layout) -> Layout | None:
        """The graph with a few rows moved, a few blocks exchanged, or another further row."""
        rng, blocks = self._rng, list(layout.blocks)
        ways = ["order"] * 2 * self._orders + ["blocks"] * self._matrices
        ways += ["row"] * (layout.pool is None and layout.further is not None)
        if not ways or not blocks:
            return None
        way = ways[rng.integers(len(ways))]
        if way == "order":
            for _ in range(rng.geometric(0.12)):
                blocks.insert(rng.integers(len(blocks)), blocks.pop(rng.integers(len(blocks))))
            return replace(layout, blocks=tuple(blocks))
        further = [] if layout.pool else [block for block in blocks if any(block.labels)]
        blocks, rows = (
            [block for block in blocks if block not in further],
            [block.sets[0] for block in further],
        )
        if way == "row":
            i = rng.integers(len(rows))
            rows[i] = self._light_row(further[i] if rng.random() < 0.7 else None)
            return self._with_rows(tuple(blocks), rows)
        for _ in range(min(rng.geometric(0.25 if layout.pool else 0.5), len(blocks))):
            blocks.pop(rng.integers(len(blocks)))
        chosen = (layout.pool or self._pool).choose(self._max_edges - sum(map(len, rows)), rng, blocks)
        if chosen is None:
            return None
        return replace(layout, blocks=tuple(chosen)) if layout.pool else self._with_rows(tuple(chosen), rows)
