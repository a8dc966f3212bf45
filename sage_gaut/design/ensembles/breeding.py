"""New paths from good ones: drawn afresh in their style, or changed a little."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from random import Random

import numpy as np

from sage_gaut._kernels.bits import Check
from sage_gaut.code import GAutCode
from sage_gaut.design.automorphisms.candidates import Candidate, sparse_candidates
from sage_gaut.design.ensembles.designs import Design, Setting, Spread
from sage_gaut.design.ensembles.layouts import LONGEST_SEARCHED, Layouts

FAMILIES = ("automorphisms", "matrices", "subcodes", "orders", "gains", "memory", "scales", "offsets")
_AUTOMORPHISMS = 600
_TRIES = 20


class Breeder:
    def __init__(
        self,
        code: GAutCode,
        setting: Setting,
        families: Collection[str],
        max_edges: int,
        seed: int,
        check: Check,
    ) -> None:
        self._code, self._setting, self._families = code, setting, families
        self._rng = np.random.default_rng(seed)
        self._layouts = Layouts(setting, families, max_edges, self._rng, check)
        self.plain = (
            Design(self._layouts.own, setting.options.scale, offset=setting.options.offset)
            if self._layouts.own
            else None
        )

    @cached_property
    def _automorphisms(self) -> list[Candidate]:
        if self._code.length() > LONGEST_SEARCHED:
            return []
        return sparse_candidates(self._code, _AUTOMORPHISMS, Random(int(self._rng.integers(2**62))))

    def _has(self, family: str, chance: float = 1) -> bool:
        return family in self._families and self._rng.random() < chance

    def _automorphism(self) -> Candidate | None:
        found = self._automorphisms
        return found[self._rng.integers(len(found))] if found else None

    def _draws(self) -> np.ndarray:
        return self._rng.normal(size=2 * len(self._setting.kinds)).clip(-2.5, 2.5)

    def _restyled(self, spread: Spread, step: float) -> Spread:
        """Another width, or other means: all together, or those of some kinds."""
        rng, way = self._rng, self._rng.integers(3)
        if way == 0:
            return spread._replace(width=min(1.5, abs(spread.width + rng.normal(0, step))))
        shift = rng.normal(0, step, 1 if way == 1 else len(spread.means))
        return spread._replace(means=spread.means + shift * (way == 1 or rng.random(len(shift)) < 0.5))

    def _spread(self, like: Spread | None, widest: float, step: float) -> Spread:
        if like is None:
            means = np.zeros(self._setting.kinds.max() + 1)
            return self._restyled(Spread(means, self._rng.uniform(0, widest), self._draws()), step)
        width = like.width if self._rng.random() < 0.75 else self._rng.uniform(0, widest)
        like = like._replace(width=width, draws=self._draws())
        return self._restyled(like, step) if self._rng.random() < 0.5 else like

    def _nudged(self, spread: Spread, step: float) -> Spread:
        if self._rng.random() < 0.4:
            return self._restyled(spread, step)
        anew = self._rng.random(len(spread.draws)) < self._rng.choice([0.05, 0.15, 0.4])
        return spread._replace(draws=np.where(anew, self._draws(), spread.draws))

    def _scale(self, around: float) -> float:
        return round(float(np.clip(around + self._rng.normal(0, 0.06), 0.1, 1)), 2)

    def _with_other_offset(self, design: Design) -> Design:
        """The scale moves along, so that a message of the usual size stays about the same."""
        offset = round(max(0.0, design.offset + self._rng.normal(0, 0.25)), 2)
        scale = design.scale * (1 + 0.4 * (offset - design.offset) * ("scales" in self._families))
        return replace(design, offset=offset, scale=round(min(max(scale, min(design.scale, 0.1)), 1), 3))

    def _drawn(self, like: Design | None, room: int) -> Design | None:
        layout = self._layouts.draw(like.layout if like else None, room)
        if layout is None:
            return None
        scale = like.scale if like else self._setting.options.scale
        if self._has("scales", 0.5 if like else 1):
            scale = self._scale(scale if like else self._rng.uniform(0.35, 0.95))
        # A kind of path that stands alone is always drawn.
        chance = 1 if len(self._families) == 1 else 0.75 if like and like.automorphism else 0.15
        design = Design(
            layout,
            scale,
            self._automorphism() if self._has("automorphisms", chance) else None,
            self._spread(like.gains if like else None, 0.6, 0.12) if self._has("gains") else None,
            self._spread(like.memory if like else None, 0.4, 0.08) if self._has("memory") else None,
            like.offset if like else self._setting.options.offset,
        )
        return self._with_other_offset(design) if self._has("offsets", 0.4) else design

    def _changed(self, design: Design) -> Design | None:
        way = self._rng.choice(["layout"] * 3 + ["gains", "memory"] * 3 + ["scales", "automorphisms"])
        if way == "layout":
            layout = self._layouts.changed(design.layout)
            return replace(design, layout=layout) if layout else None
        if way == "scales" and self._has("offsets", 0.5):
            return self._with_other_offset(design)
        if not self._has(way):
            return None
        if way == "gains":
            return replace(design, gains=self._nudged(design.gains or self._spread(None, 0.1, 0.12), 0.12))
        if way == "memory":
            return replace(design, memory=self._nudged(design.memory or self._spread(None, 0.1, 0.08), 0.08))
        if way == "scales":
            return replace(design, scale=self._scale(design.scale))
        dropped = design.automorphism and self._rng.random() < 0.5
        return replace(design, automorphism=None if dropped else self._automorphism())

    def offspring(self, parent: Design | None, room: int, local: bool) -> Design | None:
        """A design of at most ``room`` paths: a neighbour of the parent if ``local`` and there is one."""
        for attempt in range(_TRIES):
            near = parent and local and attempt < _TRIES // 2 and parent.layout.paths <= room
            if child := self._changed(parent) if parent and near else self._drawn(parent, room):
                return child
        return None
