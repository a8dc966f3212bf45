"""The search for a code's group, and the canonical form that follows from it."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._feedback import progress_bar
from sage_gaut._sage import ZZ, Matrix, PermutationGroup_generic, sage
from sage_gaut.algebra.classical import graphs
from sage_gaut.algebra.classical.guesses import composed, group_elements, usual_permutations
from sage_gaut.algebra.classical.supply import SECONDS_AN_EDGE, Watcher, word_classes
from sage_gaut.algebra.classical.transformations import (
    Images,
    NormalForm,
    Transformation,
    normal_form,
    twisted,
    with_columns,
)

EQUIVALENCES = ("permutational", "linear", "semilinear")

# A graph with at most so many symmetries needs no more words: each symmetry is tried on the code.
_FEW_SYMMETRIES = 64
_MOST_TRIED_SYMMETRIES = 50_000  # the same, once there are no more words
_MOST_GUESSES = 200


class IncompleteGroupError(RuntimeError):
    r"""
    The whole group of a code could not be proved in the time that was allowed.

    ``subgroup`` is the group of those permutations that were verified on the way.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("bch-255-139")
        sage: try:
        ....:     C.permutation_automorphism_group(time_limit=0.5)
        ....: except IncompleteGroupError as error:
        ....:     print(error.subgroup.order())
        2040
    """

    def __init__(self, message: str, subgroup: "PermutationGroup_generic | None" = None) -> None:
        super().__init__(message)
        self.subgroup = subgroup


class OutOfReach(Exception):
    """The search cannot go on. The text says why."""


class CanonicalForm(NamedTuple):
    """The form that all equivalent codes share, and the map that takes this code there."""

    form: NormalForm
    transporter: Transformation


def permutation_group(generators: Sequence[Images], n: int) -> Any:
    """Sage's group on the points 1, ..., n."""
    lists = [[j + 1 for j in images] for images in generators]
    return sage.all.PermutationGroup(lists, domain=range(1, n + 1))


@contextmanager
def watcher(time_limit: float, *, progress: bool = True) -> Iterator[Watcher]:
    """Yield a function that shows each task, and refuses one that would take longer than is left."""
    deadline = time.monotonic() + time_limit
    with progress_bar("group", show=progress, bar_format="{desc} [{elapsed}]") as bar:

        def watch(task: str, seconds: float) -> None:
            bar.set_description_str(task, refresh=False)
            bar.update(0)
            if seconds > time_limit:
                raise OutOfReach(f"{task} would take about {seconds:.2g} s, and time_limit is {time_limit:g}")
            if time.monotonic() > deadline:
                raise OutOfReach(f"the time_limit of {time_limit:g} s ended while {task}")

        yield watch


class GroupSearch:
    """
    The search in one code, under one of the ``EQUIVALENCES``.

    After ``run``, ``generators`` holds maps without a field automorphism. Their permutations generate the
    permutations of all such maps.
    """

    def __init__(self, G: Matrix, equivalence: str, watch: Watcher) -> None:
        self._G = G
        self._field = G.base_ring()
        self._n = int(G.ncols())
        self._scaled = equivalence != "permutational" and self._field.order() > 2
        self._twists = int(self._field.degree()) if equivalence == "semilinear" else 1
        self._watch = watch
        self._own_form = normal_form(G, scaled=self._scaled)
        self._supply = word_classes(G, watch)
        self.classes: list[graphs.WordClass] = []
        self.generators: list[Transformation] = []
        # The symmetries of the graph, if they are more than those of the code.
        self._doubtful_symmetries: list[Images] = []

    def _graph(self, twist: int = 0) -> graphs.WordGraph:
        count = sum(len(words.positions) for words in self.classes)
        edges = sum(words.positions.size for words in self.classes)
        self._watch(f"finding the symmetries of {count} words", edges * SECONDS_AN_EDGE)
        if self._field.order() == 2:
            return graphs.graph_of_supports(self._n, self.classes)
        if self._scaled:
            return graphs.graph_of_ratios(self._field, self._n, self.classes, twist)
        return graphs.graph_of_entries(self._n, self.classes)

    def _automorphism(self, images: Images) -> Transformation | None:
        """The automorphism with this permutation, if there is one."""
        moved = normal_form(with_columns(self._G, images), scaled=self._scaled)
        if moved.matrix != self._own_form.matrix:
            return None
        if not self._scaled:
            return Transformation(images, moved.factors)
        pairs = zip(moved.factors, self._own_form.factors, strict=True)
        return Transformation(images, tuple(there / back for there, back in pairs))

    def _verified(self, candidates: Sequence[Images]) -> list[Transformation]:
        found = []
        for images in candidates:
            self._watch("verifying permutations", 0)
            if automorphism := self._automorphism(images):
                found.append(automorphism)
        return found

    def _misses_positions(self) -> bool:
        """Whether several positions lie in no word yet, although the code tells the first two apart."""
        covered = np.zeros(self._n, bool)
        for words in self.classes:
            covered[words.positions] = True
        missed = np.flatnonzero(~covered).tolist()
        if len(missed) <= 8:  # then the symmetries may be few enough to try
            return False
        swap = list(range(self._n))
        swap[missed[0]], swap[missed[1]] = missed[1], missed[0]
        return self._automorphism(tuple(swap)) is None

    def _is_proved(self, most_tried: int) -> bool:
        """Find the group from the present words, if they are enough."""
        symmetries = self._graph().symmetries()
        verified = self._verified(symmetries)
        if len(verified) == len(symmetries):
            self.generators = verified
            return True
        self.generators += verified
        elements = group_elements(symmetries, self._n, most_tried)
        if len(elements) > most_tried:
            return False
        self._doubtful_symmetries = elements
        self.generators = []
        generated = set(elements[:1])
        for images in elements:
            if images not in generated and (new := self._verified([images])):
                self.generators += new
                generated = set(group_elements(self.permutations(), self._n, most_tried))
        return True

    def take_more_words(self) -> bool:
        """Add the next class of words, if there is one."""
        words = next(self._supply, None)
        if words is not None:
            self.classes.append(words)
        return words is not None

    def run(self, should_go_on: Callable[[], bool] = lambda: True) -> None:
        """Add words until the group is proved, or until ``should_go_on`` says no after a new class."""
        while self._misses_positions() or not self._is_proved(_FEW_SYMMETRIES):
            if not self.take_more_words():
                if not self._is_proved(_MOST_TRIED_SYMMETRIES):
                    raise OutOfReach("its light words do not decide it, and the heavier ones are too many")
                return
            if not should_go_on():
                return

    def permutations(self) -> list[Images]:
        return [generator.images for generator in self.generators]

    def verified_permutations(self, known: Sequence[Images] = ()) -> list[Images]:
        """After a search that did not end: what it has verified, with the usual and the known symmetries."""
        guesses = list(usual_permutations(self._n, int(self._field.characteristic())))[:_MOST_GUESSES]
        guessed = [images for images in guesses if self._automorphism(images)]
        return list(dict.fromkeys([*self.permutations(), *guessed, *known]))

    def _form_with_twist(self, twist: int) -> CanonicalForm:
        G = twisted(self._G, twist)
        order = self._graph(twist).canonical_order()
        forms = []
        for symmetry in self._doubtful_symmetries or [tuple(range(self._n))]:
            self._watch("comparing orders of the positions", 0)
            images = composed(symmetry, order)
            form = normal_form(with_columns(G, images), scaled=self._scaled)
            forms.append(CanonicalForm(form, Transformation(images, form.factors, twist)))
            forms = [min(forms, key=lambda candidate: candidate.form.key())]
        return forms[0]

    @cached_property
    def _forms_of_conjugates(self) -> list[CanonicalForm]:
        return [self._form_with_twist(twist) for twist in range(self._twists)]

    def canonical_form(self) -> CanonicalForm:
        return min(self._forms_of_conjugates, key=lambda candidate: candidate.form.key())

    def _twisting_automorphism(self) -> Transformation | None:
        """The one with the least field automorphism: it goes by a conjugate's canonical form, and back."""
        if self._twists == 1:
            return None
        own, *conjugates = self._forms_of_conjugates
        for conjugate in conjugates:
            if conjugate.form.matrix == own.form.matrix:
                there = conjugate.transporter
                back = np.argsort(own.transporter.images).tolist()
                factors = tuple(there.factors[i] / own.transporter.factors[i] for i in back)
                return Transformation(composed(there.images, back), factors, there.twist)
        return None

    def whole_group(self) -> tuple[list[Transformation], int]:
        """Generators of all automorphisms, and their number."""
        generators = list(self.generators)
        order = ZZ(permutation_group(self.permutations(), self._n).order())
        for component in map(set, self._own_form.components):
            primitive = self._field.multiplicative_generator()
            factors = tuple(primitive ** int(j in component) for j in range(self._n))
            generators.append(Transformation(tuple(range(self._n)), factors))
            order *= self._field.order() - 1
        if twisting := self._twisting_automorphism():
            generators.append(twisting)
            order *= self._twists // twisting.twist
        return generators, order


class Permutations(NamedTuple):
    generators: list[Images]
    are_all: bool  # whether they generate the whole group


def permutations_in_reach(
    G: Matrix, effort: float, show: Callable[[str], object], equivalence: str = "permutational"
) -> Permutations:
    """The permutations that about so many seconds find. They are estimated, so the result always repeats."""

    def watch(task: str, seconds: float) -> None:
        nonlocal effort
        show(task)
        effort -= seconds
        if effort < 0:
            raise OutOfReach(task)

    search = GroupSearch(G, equivalence, watch)
    try:
        search.run()
    except OutOfReach:
        return Permutations(search.verified_permutations(), are_all=False)
    return Permutations(search.permutations(), are_all=True)


def matching_order(G: Matrix, other: Matrix, watch: Watcher) -> Images | None:
    """An order of the columns of ``G`` in which its rows span the code of ``other``, if there is one."""
    if G.echelon_form() == other.echelon_form():
        return tuple(range(G.ncols()))
    ours = GroupSearch(G, "permutational", watch)
    theirs = GroupSearch(other, "permutational", watch)

    def sizes(search: GroupSearch) -> list[tuple[bool, tuple[int, ...]]]:
        return [(words.dual, words.positions.shape) for words in search.classes]

    def are_alike_so_far() -> bool:
        theirs.take_more_words()
        return sizes(ours) == sizes(theirs)

    ours.run(are_alike_so_far)
    if sizes(ours) != sizes(theirs):
        return None
    # If the graphs are isomorphic, their canonical orders match them, up to a symmetry of ours.
    our_order = ours._graph().canonical_order()
    back = np.argsort(theirs._graph().canonical_order()).tolist()
    for symmetry in ours._doubtful_symmetries or [tuple(range(G.ncols()))]:
        watch("comparing orders of the positions", 0)
        images = composed(composed(symmetry, our_order), back)
        if with_columns(G, images).echelon_form() == other.echelon_form():
            return images
    return None
