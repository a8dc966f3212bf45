"""
Random candidates for the next place in an ensemble.

There are two ways to get a candidate from a model, which is a candidate that has done well.

- A new draw has new random parts throughout, but keeps most of the model's statistics: the form of the graph,
  the means and the width of the gains and of the memory, and about the same scale.
- A neighbour is the model with one part changed a little.

The probabilities here are heuristics. Changing one changes the result for every seed.
"""

import math
import time
from collections.abc import Collection
from dataclasses import replace
from random import Random

import numpy as np

from sage_gaut._kernels.bits import Check
from sage_gaut.code import GAutCode
from sage_gaut.design.automorphisms.candidates import Candidate as Automorphism, sparse_candidates
from sage_gaut.design.ensembles.candidate import LEAST_SCALE, Candidate, RandomValues
from sage_gaut.design.ensembles.graph import Setting
from sage_gaut.design.ensembles.graph_sampler import LONGEST_SEARCHED, GraphSampler

_AUTOMORPHISM_COUNT = 600
_SHARE_OF_AUTOMORPHISMS = 0.5  # of the time limit, divided by the number of families
_ATTEMPTS = 20
_MOST_WIDTH = 1.5
_NARROW_WIDTH = 0.1  # at most, of values that a neighbour has and its model lacks
# The part that a neighbour changes is one of these, so the first three are three times as likely.
_PARTS = ["graph"] * 3 + ["gains", "memory"] * 3 + ["scales", "automorphisms"]


class _ValueSampler:
    """Draws the logarithms of the gains, or the memory. A mean or a width changes by about ``step``."""

    def __init__(self, kinds: np.ndarray, rng: np.random.Generator, *, widest: float, step: float) -> None:
        self._kinds = kinds
        self._rng = rng
        self._widest = widest
        self._step = step

    def _normal_draws(self) -> np.ndarray:
        """There are twice as many as positions, so that the auxiliary variables get some too."""
        return self._rng.normal(size=2 * len(self._kinds)).clip(-2.5, 2.5)

    def _with_other_statistics(self, values: RandomValues) -> RandomValues:
        """Change the width, or all means by the same amount, or about half of the means each by its own."""
        change = ("width", "all means", "some means")[self._rng.integers(3)]
        if change == "width":
            width = abs(values.width + self._rng.normal(0, self._step))
            return values._replace(width=min(_MOST_WIDTH, width))
        if change == "all means":
            return values._replace(means=values.means + self._rng.normal(0, self._step))
        shifts = self._rng.normal(0, self._step, len(values.means))
        is_shifted = self._rng.random(len(shifts)) < 0.5
        return values._replace(means=values.means + shifts * is_shifted)

    def _around_zero(self, widest: float) -> RandomValues:
        means = np.zeros(self._kinds.max() + 1)
        width = self._rng.uniform(0, widest)
        return self._with_other_statistics(RandomValues(means, width, self._normal_draws()))

    def draw(self, model: RandomValues | None) -> RandomValues:
        if model is None:
            return self._around_zero(self._widest)
        width = model.width
        if self._rng.random() >= 0.75:
            width = self._rng.uniform(0, self._widest)
        values = RandomValues(model.means, width, self._normal_draws())
        if self._rng.random() < 0.5:
            return self._with_other_statistics(values)
        return values

    def neighbour(self, values: RandomValues | None) -> RandomValues:
        """Change the statistics, or draw the values of a share of the variables again."""
        if values is None:
            values = self._around_zero(_NARROW_WIDTH)
        if self._rng.random() < 0.4:
            return self._with_other_statistics(values)
        new_draws = self._normal_draws()
        old_draws = np.resize(values.draws, len(new_draws))
        lots = self._rng.random(len(new_draws))
        share = self._rng.choice([0.05, 0.15, 0.4])
        return values._replace(draws=np.where(lots < share, new_draws, old_draws))


class CandidateSampler:
    """
    ``check`` is called during long work, and may raise to stop it.

    ``seconds`` is the time limit of the search. Finding checks and automorphisms may take a part of it.
    """

    def __init__(
        self,
        code: GAutCode,
        setting: Setting,
        families: Collection[str],
        max_edges: int,
        seed: int,
        check: Check,
        seconds: float = math.inf,
    ) -> None:
        self._options = setting.options
        self.families = families
        self._rng = np.random.default_rng(seed)
        self._graphs = GraphSampler(setting, families, max_edges, self._rng, check, seconds)
        self._log_gains = _ValueSampler(setting.kinds, self._rng, widest=0.6, step=0.12)
        self._memory = _ValueSampler(setting.kinds, self._rng, widest=0.4, step=0.08)
        self._automorphisms: list[Automorphism] = []
        self._code = code
        self._seconds = seconds

    def prepare(self) -> None:
        """Do the dear work that some families need. Until then, these are not drawn."""
        self._graphs.prepare()
        if "automorphisms" in self.families and self._code.length() <= LONGEST_SEARCHED:
            rng = Random(int(self._rng.integers(2**62)))
            deadline = time.monotonic() + self._seconds * _SHARE_OF_AUTOMORPHISMS / len(self.families)
            self._automorphisms = sparse_candidates(self._code, _AUTOMORPHISM_COUNT, rng, deadline)

    def plain_bp(self) -> Candidate | None:
        """Return BP on the code's decoding matrix, or None if that has too many edges."""
        if self._graphs.own_graph is None:
            return None
        return Candidate(graph=self._graphs.own_graph, scale=self._options.scale, offset=self._options.offset)

    def hurry(self) -> None:
        """From now on, draw only candidates that need no dear work."""
        self._graphs.hurry()

    def _uses(self, family: str, chance: float = 1) -> bool:
        """Decide at random whether to use a family this time. One that is not allowed is never used."""
        return family in self.families and self._rng.random() < chance

    def _random_automorphism(self) -> Automorphism | None:
        if not self._automorphisms:
            return None
        return self._automorphisms[self._rng.integers(len(self._automorphisms))]

    def _scale_near(self, scale: float) -> float:
        moved = np.clip(scale + self._rng.normal(0, 0.06), LEAST_SCALE, 1)
        return round(float(moved), 2)

    def _with_other_offset(self, candidate: Candidate) -> Candidate:
        """The scale moves along if it may, so that a message of the usual size stays about the same."""
        offset = round(max(0.0, candidate.offset + self._rng.normal(0, 0.25)), 2)
        scale = candidate.scale
        if "scales" in self.families:
            scale *= 1 + 0.4 * (offset - candidate.offset)
        least_scale = min(candidate.scale, LEAST_SCALE)
        scale = min(max(scale, least_scale), 1)
        return replace(candidate, offset=offset, scale=round(scale, 3))

    def _drawn_scale(self, model: Candidate | None) -> float:
        if model is None:
            if self._uses("scales"):
                return self._scale_near(self._rng.uniform(0.35, 0.95))
            return self._options.scale
        if self._uses("scales", 0.5):
            return self._scale_near(model.scale)
        return model.scale

    def _drawn_automorphism(self, model: Candidate | None) -> Automorphism | None:
        if len(self.families) == 1:  # nothing else would make the paths differ
            chance = 1.0
        elif model is not None and model.automorphism is not None:
            chance = 0.75
        else:
            chance = 0.15
        if self._uses("automorphisms", chance):
            return self._random_automorphism()
        return None

    def _new_draw(self, model: Candidate | None, max_paths: int) -> Candidate | None:
        graph = self._graphs.draw(model.graph if model else None, max_paths)
        if graph is None:
            return None
        scale = self._drawn_scale(model)
        offset = model.offset if model else self._options.offset
        automorphism = self._drawn_automorphism(model)
        log_gains = None
        if self._uses("gains"):
            log_gains = self._log_gains.draw(model.log_gains if model else None)
        memory = None
        if self._uses("memory"):
            memory = self._memory.draw(model.memory if model else None)
        candidate = Candidate(
            graph=graph,
            scale=scale,
            offset=offset,
            automorphism=automorphism,
            log_gains=log_gains,
            memory=memory,
        )
        if self._uses("offsets", 0.4):
            return self._with_other_offset(candidate)
        return candidate

    def _neighbour(self, model: Candidate) -> Candidate | None:
        """Change one part. Return None if the part that is drawn may not change, or cannot."""
        part = self._rng.choice(_PARTS)
        if part == "graph":
            graph = self._graphs.neighbour(model.graph)
            if graph is None:
                return None
            return replace(model, graph=graph)
        if part == "scales" and self._uses("offsets", 0.5):
            return self._with_other_offset(model)
        if not self._uses(part):
            return None
        if part == "gains":
            return replace(model, log_gains=self._log_gains.neighbour(model.log_gains))
        if part == "memory":
            return replace(model, memory=self._memory.neighbour(model.memory))
        if part == "scales":
            return replace(model, scale=self._scale_near(model.scale))
        if model.automorphism is not None and self._rng.random() < 0.5:
            return replace(model, automorphism=None)
        return replace(model, automorphism=self._random_automorphism())

    def sample(self, model: Candidate | None, max_paths: int, *, nearby: bool = False) -> Candidate | None:
        """
        Return a candidate of at most so many paths, or None if several attempts give none.

        With ``nearby``, the first half of the attempts look for a neighbour of the model.
        """
        for attempt in range(_ATTEMPTS):
            wants_neighbour = nearby and attempt < _ATTEMPTS // 2
            if wants_neighbour and model is not None and model.path_count <= max_paths:
                candidate = self._neighbour(model)
            else:
                candidate = self._new_draw(model, max_paths)
            if candidate is not None:
                return candidate
        return None
