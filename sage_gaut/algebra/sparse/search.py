"""
The search for sparse automorphisms, in rounds of doubling effort.

A round goes through the puncturings at as many positions as its effort pays for, in the code and in its dual,
and then anneals. The effort is counted in estimated seconds and not timed, so a search that ends before its
time limit depends on the seed alone.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.guesses import all_elements
from sage_gaut.algebra.classical.search import Permutations, permutations_in_reach
from sage_gaut.algebra.convert.symbols import dense_symbols
from sage_gaut.algebra.sparse.annealing import Annealing
from sage_gaut.algebra.sparse.completion import Completion
from sage_gaut.algebra.sparse.field_completion import FieldCompletion
from sage_gaut.algebra.sparse.findings import Finding, Findings
from sage_gaut.algebra.sparse.punctures import Proposal, Puncturings
from sage_gaut.algebra.sparse.sides import Side
from sage_gaut.algebra.words import has_word_within

LONGEST = 2048

_FIRST_EFFORT = 0.25
_CHEAP = 2.0  # rounds of up to this effort go on after a find, if they can make the search exhaustive
_MOST_DUAL_COMPLETIONS = 400
_MOST_KNOWN_PERMUTATIONS = 64  # by which the puncturings are put in order
_FIRST_PROPOSALS = 8  # of a group of alike sets; its others wait until each group has had its turn


class SideSearch:
    """What is kept for the code, or for its dual."""

    def __init__(
        self, side: Side, puncturings: Puncturings, completion: Completion | FieldCompletion
    ) -> None:
        self.side = side
        self.puncturings = puncturings
        self.completion = completion
        self.heavy_rows = 0  # up to which the puncturings have been begun
        self.unfinished: dict[int, Iterator[Proposal | None]] = {}  # by their number of heavy rows

    def effort(self) -> float:
        return self.puncturings.effort + self.completion.effort


def _in_turns(groups: Iterator[Iterator[Proposal]]) -> Iterator[Proposal | None]:
    """The first proposals of each group, and then the rest. None stands for the work on a new group."""
    waiting = []
    for group in groups:
        yield None
        yield from islice(group, _FIRST_PROPOSALS)
        waiting.append(group)
    for group in waiting:
        yield from group


class SparseSearch:
    """
    The search in the binary code with these independent checks and this basis.

    ``exhaustive_rows`` is the number of heavy rows up to which nothing has been overlooked. It is None until
    the permutations are known.
    """

    def __init__(
        self, H: Matrix, G: Matrix, *, min_delta: int, max_delta: int, count: int, rng: Random
    ) -> None:
        self._H = H
        self._G = G
        self._max_delta = max_delta
        self._count = count
        self._rng = rng
        checks = dense_symbols(H)
        basis = dense_symbols(G)
        self._n = basis.shape[1]
        self._basis = basis
        self._checks = checks
        self._min_delta = min_delta
        self.findings = self._new_findings()
        self.exhaustive_rows: int | None = None
        self.has_enough_permutations = False
        self._permutations: list[tuple[int, ...]] = []
        self._deadline = math.inf
        self._bar: Any = None

    def _tick(self) -> None:
        self._bar.update(0)
        if time.monotonic() > self._deadline:
            raise TimeoutError

    def _show(self, task: str) -> None:
        self._bar.set_description_str(f"{task}; {sum(1 for _ in self.findings)} found", refresh=False)
        self._tick()

    # These five methods and the annealing depend on the field.
    def _new_findings(self) -> Findings:
        return Findings(self._basis, self._min_delta, self._max_delta)

    def _group_generators(self, effort: float) -> Permutations:
        return permutations_in_reach(self._G, effort, self._show)

    def _add_permutation(self, images: tuple[int, ...]) -> bool:
        """Return whether no matrix with this permutation was left out."""
        self.findings.add(np.eye(self._n, dtype=np.uint8)[list(images)])
        return True

    def _side_search(self, side: Side) -> SideSearch:
        return SideSearch(side, Puncturings(side, self._tick), Completion(side, self._max_delta, self._tick))

    def _light_code_words(self, dual: SideSearch) -> Bits:
        return dual.side.light_checks

    @cached_property
    def _sides(self) -> list[Side]:
        return [Side(self._checks, self._basis, dual=False), Side(self._basis, self._checks, dual=True)]

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self._sides, self._rng, self._tick)

    def _add_permutations(self, most_effort: float) -> None:
        generators, are_all = self._group_generators(most_effort)
        most = max(200, 4 * self._count)
        elements = []
        for images in islice(all_elements(generators, self._n), most + 1):
            elements.append(images)
            are_all &= self._add_permutation(images)
            self._tick()
        if len(elements) > most:  # short products of the generators may all move few positions
            are_all = False
            element = np.arange(self._n)
            for _ in range(most):
                element = element[list(self._rng.choice(elements))][list(self._rng.choice(generators))]
                elements.append(tuple(element))
                self._add_permutation(elements[-1])
                self._tick()
        self._permutations = elements[:_MOST_KNOWN_PERMUTATIONS]
        if are_all:  # only now, since the time may end at any tick
            self.exhaustive_rows = 0
        far_moving = len(self.findings.far_moving())
        self.has_enough_permutations = far_moving >= self._count

    def _add_unmoving_family(self, dual: SideSearch) -> None:
        """I + c e_j^t, for a light code word c with c_j = 0. Every code has these."""
        words = self._light_code_words(dual)
        weights = np.count_nonzero(words, axis=1)
        used = self._basis.any(axis=0)
        wanted = words[(self._min_delta <= weights) & (weights <= self._max_delta)]
        pairs = ((word, j) for word in wanted for j in np.flatnonzero(used & (word == 0)))
        for word, j in islice(pairs, 2 * self._count):
            T = np.eye(self._n, dtype=np.uint8)
            T[:, j] += word
            self.findings.add(T)

    def _complete(self, search: SideSearch, proposal: Proposal) -> None:
        # Heavy rows that differ by a dual word give one map of that side, but different maps of the other.
        most = 1
        if search.side.dual:
            most = min(2 * self._count, _MOST_DUAL_COMPLETIONS)
        for T in search.completion.with_heavy_rows(proposal.images, proposal.heavy_rows, most):
            if search.side.dual:
                T = np.ascontiguousarray(T.T)
            self.findings.add_with_powers(T)

    def _try_shifts(self, search: SideSearch) -> None:
        """A shortened or punctured cyclic code in its usual order has these, however long it is."""
        positions = np.arange(self._n)
        self._complete(search, Proposal(np.roll(positions, 1), [0]))
        self._complete(search, Proposal(np.roll(positions, -1), [self._n - 1]))

    def _go_on_with(self, search: SideSearch, heavy_rows: int, effort: float) -> None:
        self._show(f"trying {heavy_rows} heavy {'columns' if search.side.dual else 'rows'}")
        end = search.effort() + effort
        for proposal in search.unfinished[heavy_rows]:
            self._tick()
            if proposal is not None:
                self._complete(search, proposal)
            if search.effort() > end:
                return
        del search.unfinished[heavy_rows]
        if not search.side.dual:
            self._note_finished_rows(search)

    def _can_prove(self, search: SideSearch, heavy_rows: int) -> bool:
        """Whether going through the puncturings up to this size would overlook nothing."""
        if self.exhaustive_rows is None or search.puncturings.missed_some or search.completion.missed_some:
            return False
        # A code word within the heavy rows would leave them free.
        return not has_word_within(self._G, heavy_rows, self._tick)

    def _note_finished_rows(self, search: SideSearch) -> None:
        finished = min(search.unfinished, default=search.heavy_rows + 1) - 1
        for rows in range((self.exhaustive_rows or 0) + 1, finished + 1):
            if self._can_prove(search, rows):
                self.exhaustive_rows = rows

    def _proof_is_near(self, search: SideSearch, effort: float) -> bool:
        """Whether it is worth going on until the search is exhaustive."""
        is_cheap = effort <= _CHEAP and search.puncturings.seconds(self._max_delta) <= _CHEAP
        return is_cheap and self._can_prove(search, self._max_delta)

    def _next_seconds(self, search: SideSearch) -> float:
        if search.heavy_rows >= self._max_delta:
            return math.inf
        return search.puncturings.seconds(search.heavy_rows + 1)

    def _puncture(self, searches: list[SideSearch], effort: float) -> None:
        """Begin every further number of heavy rows that this effort pays for, and go on with all."""
        for search in searches:
            while self._next_seconds(search) <= effort:
                search.heavy_rows += 1
                search.unfinished[search.heavy_rows] = _in_turns(
                    search.puncturings.proposals(search.heavy_rows)
                )
        steps = [(search, heavy_rows) for search in searches for heavy_rows in search.unfinished]
        for search, heavy_rows in steps:
            if not self.is_exhaustive():
                self._go_on_with(search, heavy_rows, effort / len(steps))

    def _anneal(self, searches: list[SideSearch], effort: float) -> None:
        self._show("annealing")
        seen = set()
        for images in self._annealing.permutations(int(effort / self._annealing.seconds_a_run())):
            if images.tobytes() in seen:
                continue
            seen.add(images.tobytes())
            for search in searches:
                assert isinstance(search.completion, Completion)
                rows = search.completion.suspect_rows(images)
                if rows is not None:
                    self._complete(search, Proposal(images, rows))

    def is_exhaustive(self) -> bool:
        """Whether no element that is wanted can have been overlooked."""
        if self.has_enough_permutations:
            return True
        return self.exhaustive_rows is not None and self.exhaustive_rows >= self._max_delta

    def _sparsest_far_moving(self) -> float:
        return min((finding.delta for finding in self.findings.far_moving()), default=math.inf)

    def _run_rounds(self, most_effort: float) -> None:
        self._add_permutations(most_effort / 2)
        if not (len(self._checks) and len(self._basis)):
            return
        searches = [self._side_search(side) for side in self._sides]
        own_side, dual_side = searches
        self._add_unmoving_family(dual_side)
        if self._max_delta == 0:
            return
        for search in searches:
            search.puncturings.permutations = self._permutations
            self._try_shifts(search)
        effort = _FIRST_EFFORT
        while effort <= most_effort and not self.is_exhaustive():
            sparsest_before = self._sparsest_far_moving()
            self._puncture(searches, effort)
            if self._proof_is_near(own_side, effort):
                self._puncture([own_side], 2 * effort)  # only this side can make the search exhaustive
            if not self.is_exhaustive():
                self._anneal(searches, effort)
            self.findings.add_products()
            found_none_sparser = self._sparsest_far_moving() == sparsest_before < math.inf
            if found_none_sparser and not self._proof_is_near(own_side, effort):
                return
            effort *= 2

    def run(
        self, *, most_effort: float, time_limit: float = math.inf, progress: bool = True
    ) -> list[Finding]:
        """Return the elements, after rounds of up to ``most_effort`` or when the time is up."""
        self._deadline = time.monotonic() + time_limit
        self._bar = progress_bar("searching", show=progress, bar_format="{desc} [{elapsed}]")
        with self._bar, suppress(TimeoutError):
            self._run_rounds(most_effort)
        return self.findings.chosen(self._count)
