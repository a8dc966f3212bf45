"""The search for a code's group, and the canonical form that follows from it."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import islice, takewhile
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
from sage_gaut.algebra.classical.twins import Twins

EQUIVALENCES = ("permutational", "linear", "semilinear")

# A graph with at most so many symmetries needs no more words: each symmetry is tried on the code.
_FEW_SYMMETRIES = 64
_MOST_TRIED_SYMMETRIES = 50_000  # the same, once there are no more words
_MOST_MISSED_POSITIONS = 8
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


def _cycles(images: Images) -> list[tuple[int, ...]]:
    """On the points 1, ..., n. Sage reads these far more quickly than images, if few points move."""
    moved = np.flatnonzero(np.array(images) != np.arange(len(images))).tolist()
    waiting = set(moved)
    cycles = []
    for point in moved:
        cycle = []
        while point in waiting:
            waiting.remove(point)
            cycle.append(point + 1)
            point = images[point]
        if cycle:
            cycles.append(tuple(cycle))
    return cycles


def permutation_group(generators: Sequence[Images], n: int, order: int | None = None) -> Any:
    """Sage's group on the points 1, ..., n."""
    group = sage.all.PermutationGroup(list(map(_cycles, generators)), domain=range(1, n + 1))
    if order is not None:
        # Sage asks this method before it turns to GAP, which may take minutes and ignores Ctrl-C.
        group._order = partial(ZZ, order)
    return group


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
        self.classes: list[graphs.WordClass] = []
        self.generators: list[Transformation] = []
        # The symmetries of the graph, if they are more than those of the code.
        self._doubtful_symmetries: list[Images] = []
        self._verified_order: int | None = None  # without the exchanges of twins

    def _check_on(self, task: str) -> Callable[[], None]:
        return partial(self._watch, task, 0)

    @cached_property
    def twins(self) -> Twins:
        """The words and the graphs are those of its shorter code."""
        return Twins(self._G, scaled=self._scaled, check=self._check_on("merging equal columns"))

    @cached_property
    def _supply(self) -> Iterator[graphs.WordClass]:
        return word_classes(self.twins.basis, self._watch)

    def _graph_task(self) -> str:
        return f"finding the symmetries of {sum(len(words.positions) for words in self.classes)} words"

    def _graph(self, twist: int = 0) -> graphs.WordGraph:
        edges = sum(words.positions.size for words in self.classes)
        self._watch(self._graph_task(), edges * SECONDS_AN_EDGE)
        length = len(self.twins.colours)
        if self._field.order() == 2:
            graph = graphs.graph_of_supports(length, self.classes)
        elif self._scaled:
            graph = graphs.graph_of_ratios(self._field, length, self.classes, twist)
        else:
            graph = graphs.graph_of_entries(length, self.classes)
        graph.colour_positions(self.twins.colours)
        return graph

    def canonical_order(self, twist: int = 0) -> Images:
        """An order of the positions that equivalent codes share, up to the symmetries of the graph."""
        return self.twins.in_order(self._graph(twist).canonical_order(self._check_on(self._graph_task())))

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
        """Whether so many positions lie in no word yet that the symmetries are too many to try."""
        covered = np.zeros(len(self.twins.colours), bool)
        for words in self.classes:
            covered[words.positions] = True
        return int(np.count_nonzero(~covered)) > _MOST_MISSED_POSITIONS

    def _is_proved(self, most_tried: int) -> bool:
        """Find the group from the present words, if they are enough."""
        check = self._check_on(self._graph_task())
        symmetries = list(map(self.twins.lifted, self._graph().symmetries(check)))
        verified = self._verified(symmetries)
        if len(verified) == len(symmetries):
            self.generators = verified
            return True
        self.generators += verified
        elements = group_elements(symmetries, self._n, most_tried, check)
        if len(elements) > most_tried:
            return False
        self._doubtful_symmetries = elements
        self.generators = []
        generated = set(elements[:1])
        for images in elements:
            if images not in generated and (new := self._verified([images])):
                self.generators += new
                generated = set(group_elements(self.permutations(), self._n, most_tried, check))
        self._verified_order = len(generated)
        return True

    def _add_exchanges(self) -> None:
        """Those of twins need no verification, unless that is to find their factors."""
        for images in self.twins.generators(self.permutations()):
            if self._scaled:
                self.generators += self._verified([images])
            else:
                self._watch("exchanging equal columns", 0)
                self.generators.append(Transformation(images, self._own_form.factors))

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
                break
            if not should_go_on():
                return
        self._add_exchanges()

    def permutations(self) -> list[Images]:
        return [generator.images for generator in self.generators]

    def count_permutations(self) -> int:
        """After ``run``, the order of the group that the ``permutations`` generate."""
        count = self._verified_order
        if count is None:
            count = self._graph().count_symmetries(self._check_on("counting the permutations"))
        return count * self.twins.exchanges

    def verified_permutations(
        self, should_go_on: Callable[[], bool], known: Sequence[Images] = ()
    ) -> list[Images]:
        """After a search that did not end: what it has verified, with the usual and the known symmetries."""
        guesses = islice(usual_permutations(self._n, int(self._field.characteristic())), _MOST_GUESSES)
        in_time = takewhile(lambda _: should_go_on(), guesses)
        guessed = [images for images in in_time if self._automorphism(images)]
        found = [*self.permutations(), *guessed, *known]
        if "twins" in vars(self):  # the search got that far
            found += list(islice(self.twins.generators(found), _MOST_GUESSES))
        return list(dict.fromkeys(found))

    def _form_with_twist(self, twist: int) -> CanonicalForm:
        G = twisted(self._G, twist)
        order = self.canonical_order(twist)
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
        order = ZZ(self.count_permutations())
        for component in map(set, self._own_form.components):
            self._watch("scaling the components", 0)
            primitive = self._field.multiplicative_generator()
            factors = tuple(primitive ** int(j in component) for j in range(self._n))
            generators.append(Transformation(tuple(range(self._n)), factors))
            order *= self._field.order() - 1
        if twisting := self._twisting_automorphism():
            generators.append(twisting)
            order *= self._twists // twisting.twist
        return generators, order

    def in_sage(self, generators: Sequence[Transformation]) -> list[Any]:
        """Sage is slow to check a long transformation, so this too counts towards the time limit."""
        converted = []
        for generator in generators:
            self._watch(f"converting {len(generators)} generators for Sage", 0)
            converted.append(generator.in_sage(self._field))
        return converted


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

    def show_guessing() -> bool:
        show("trying the usual permutations")
        return True

    search = GroupSearch(G, equivalence, watch)
    try:
        search.run()
    except OutOfReach:
        return Permutations(search.verified_permutations(show_guessing), are_all=False)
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

    if sorted(ours.twins.colours) != sorted(theirs.twins.colours):
        return None
    ours.run(are_alike_so_far)
    if sizes(ours) != sizes(theirs):
        return None
    # If the graphs are isomorphic, their canonical orders match them, up to a symmetry of ours.
    our_order = ours.canonical_order()
    back = np.argsort(theirs.canonical_order()).tolist()
    for symmetry in ours._doubtful_symmetries or [tuple(range(G.ncols()))]:
        watch("comparing orders of the positions", 0)
        images = composed(composed(symmetry, our_order), back)
        if with_columns(G, images).echelon_form() == other.echelon_form():
            return images
    return None
