"""Growing an ensemble path by path: each is bred to rescue the frames on which those before it fail."""

import math
from dataclasses import dataclass, field, replace
from itertools import count
from random import Random

import numpy as np

from sage_gaut.design.ensembles.bank import EASE, Bank
from sage_gaut.design.ensembles.breeding import Breeder
from sage_gaut.design.ensembles.designs import Design
from sage_gaut.design.trials.budget import Budget
from sage_gaut.workers.failures import Batch

_GENERATION = 18
_PARENTS = 4
_TRIES = 20
_FIRST_BANK, _BANK_GROWTH = 2000, 250  # frames, and frames more with each generation
_LEAST_ROUND, _LEAST_FAILURES = 4096, 300
_FIRST_HEAT = 60  # frames that a good path rescues in it, or loses if those are fewer
_GATHERING = 0.35  # decodings for new failures, to each for a trial
_LOCAL = 0.7
_EARLY = 0.8  # with n of N paths chosen, (n / N)^this of the budget is spent


@dataclass(eq=False)
class _Runner:
    design: Design
    batch: Batch
    rescued: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))  # of the bank's frames


class Growth:
    """
    ``chosen`` and ``leaders`` are the best so far at every moment, so it may be stopped at any.

    The first ``whole`` paths decode the whole code: one, so that every beginning of the ensemble does, or
    as many as a stopping rule waits for, since the paths for the cosets of a subcode reach one word in all.
    """

    def __init__(
        self, breeder: Breeder, bank: Bank, budget: Budget, paths: int, whole: int, rng: Random
    ) -> None:
        self._whole = whole
        self._breeder, self._bank, self._budget, self._paths, self._rng = breeder, bank, budget, paths, rng
        self.chosen: list[Design] = []
        self.leaders: list[_Runner] = []
        self._styles: list[Design] = []  # the leaders for the last place

    @property
    def size(self) -> int:
        return sum(design.layout.paths for design in self.chosen)

    def _room(self) -> int:
        return self._paths - self.size if self.size >= self._whole else 1

    def _merit(self, design: Design, rescued: np.ndarray) -> float:
        """Error rates fall like a power of the number of paths. This is the power that the design makes."""
        left = 1 - (rescued.sum() + 0.5) / (len(rescued) + 1)
        return -math.log(left) / math.log(1 + design.layout.paths / max(self.size, 1))

    def _child(self, local: float) -> Design | None:
        rng, designs = self._rng, [runner.design for runner in self.leaders]
        for attempt in range(_TRIES):
            if designs and rng.random() < local:
                child = self._breeder.offspring(
                    designs[int(len(designs) * rng.random() ** 2)], self._room(), True
                )
            else:
                parents = designs + self._styles
                parent = rng.choice(parents) if parents and rng.random() < 0.95 else None
                # Where fresh draws keep repeating a chosen design, its neighbours do not.
                child = self._breeder.offspring(parent, self._room(), attempt >= _TRIES // 2)
            if child is None:
                break
            if all(child.behaviour != design.behaviour for design in self.chosen):
                return child
        if 0 < self.size < self._whole and not self.leaders:  # the families offer nothing but subcodes
            self._whole = 1
            return self._child(local)
        return None

    def _gather(self, generation: int) -> None:
        """The longer the search for one path, the finer the differences, and the more frames they take."""
        self._bank.limit(_FIRST_BANK + _BANK_GROWTH * generation)
        bank, before = self._bank, len(self._bank)
        while not bank.is_full() and (due := _GATHERING * bank.tried - bank.gathered) > 0:
            bank.gather(max(EASE * due, _LEAST_ROUND))
        rounds = 0
        while len(bank) < _LEAST_FAILURES and not bank.is_full():
            if rounds > 3:  # failures are so rare that looking for them uses up the budget
                self._budget.used += _GENERATION
                if len(bank):
                    break
                if self._budget.spent() >= 1:
                    raise TimeoutError
            bank.gather(_LEAST_ROUND * 2 ** min(rounds, 20))
            rounds += 1
        new = bank.trial([runner.batch for runner in self.leaders], 0, len(bank) - before)
        for runner, rescued in zip(self.leaders, new, strict=True):
            runner.rescued = np.concatenate([rescued, runner.rescued])

    def _race(self, designs: list[Design]) -> None:
        """Successive halving from a random frame on. Who falls clearly behind the leader drops out."""
        bank, runners = self._bank, [_Runner(design, design.batch()) for design in designs]
        rate = self.leaders[0].rescued.mean() if self.leaders else 0.2
        start, done = self._rng.randrange(len(bank)), 0
        end = int(_FIRST_HEAT / max(min(rate, 1 - rate), 0.02))
        while runners and done < len(bank):
            end = len(bank) if 2 * end > len(bank) else end
            for runner, rescued in zip(
                runners, bank.trial([r.batch for r in runners], start + done, start + end), strict=True
            ):
                runner.rescued = np.concatenate([runner.rescued, rescued])
            runners.sort(key=lambda runner: -self._merit(runner.design, runner.rescued))
            del runners[-(-len(runners) // 3) :]
            if self.leaders and end < len(bank):
                last = self.leaders[-1]
                to_beat = self._merit(last.design, np.roll(last.rescued, -start)[:end])
                runners = [
                    runner for runner in runners if self._merit(runner.design, runner.rescued) >= to_beat
                ]
            done, end = end, 3 * end
        for runner in runners:
            runner.rescued = np.roll(runner.rescued, start)
        ranked = sorted(
            self.leaders + runners, key=lambda runner: -self._merit(runner.design, runner.rescued)
        )
        self.leaders = ranked[:_PARENTS]

    def _fill_place(self) -> bool:
        """Choose the next design, and return whether there was one that adds something."""
        begun, first = self._budget.spent(), [self._breeder.plain] if not self.chosen else []
        for generation in count():
            self._gather(generation)
            share = (self.size + (self.leaders[0].design.layout.paths if self.leaders else 1)) / self._paths
            end, spent = 0.98 * share**_EARLY, self._budget.spent()
            if self.leaders and spent >= end:
                break
            local = _LOCAL * min(1, 0.3 + 2 * (spent - begun) / max(end - begun, 1e-9))
            designs = list(filter(None, first + [self._child(local) for _ in range(_GENERATION)]))
            if not designs and self.leaders:
                break
            if not designs:
                return False
            self._budget.used += _GENERATION
            self._race(designs)
            first = []
        best, self._styles, self.leaders = self.leaders[0], [runner.design for runner in self.leaders], []
        self.chosen.append(best.design)
        if len(self.chosen) == 1:
            self._bank.start_over([best.batch])
        elif self.size < self._paths:
            self._bank.add(best.batch)
        return True

    def run(self, start: Design) -> None:
        # The first path is chosen on the hard frames, which a quarter of the iterations do not decode.
        (plan,) = start.batch().decoders
        hasty = replace(plan, options=replace(plan.options, iterations=plan.options.iterations // 4))  # type: ignore[attr-defined,type-var]
        self._bank.start_over([Batch([hasty])])
        while self.size < self._paths and self._fill_place():
            pass

    def fill_up(self, start: Design) -> None:
        """Take the leader, and draw the missing paths in the styles that did best, without trying them."""
        self._styles = [runner.design for runner in self.leaders] or self._styles
        self.chosen += self._styles[:1] if self.leaders else [] if self.chosen else [start]
        self.leaders = []
        while self.size < self._paths and (design := self._child(0)):
            self.chosen.append(design)
        if self.size == self._paths - 1:  # subcodes come in pairs, and one of a pair is better than none
            self._paths += 1
            self.chosen += filter(None, [self._child(0)])
