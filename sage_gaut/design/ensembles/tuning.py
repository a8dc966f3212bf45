"""
Tuning the gains, the memory and the scale of a candidate on the frames that the ensemble gets wrong.

A candidate has hundreds of such numbers, too many to find by drawing. But the share of the frames that it
corrects has a gradient, which can be estimated without any derivative. Move all numbers a little at random,
once forwards and once backwards, and decode the same few frames with both. The difference in corrected
frames, times the move, is on average the gradient. A step adds up several such pairs.

The path thus becomes a specialist for errors that the other paths leave. It learns those errors and not the
frames, so a few hundred frames are enough for it to correct more new ones too.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sage_gaut.design.ensembles.candidate import LEAST_SCALE, Candidate
from sage_gaut.workers.failures import Batch, Frames

_PAIRS_IN_A_STEP = 10
_FRAMES_OF_A_PAIR = 256
# The standard deviations of a move.
_LOG_GAIN_MOVE = 0.3
_MEMORY_MOVE = 0.04
_SCALE_MOVE = 0.015
_SHARED_MOVE = 0.15  # the variables of one kind also move together, by this part of their own moves
# Only frames that a move can turn tell anything, so those that did turn are drawn more often.
_LEAST_CHANCE = 0.03
_FORGETTING = 0.3


Run = Callable[[Iterable[tuple[Sequence[Batch], Frames]]], list[list[NDArray[np.bool_]]]]


class Tuner:
    """
    ``candidate`` is the state after the steps so far. ``corrected`` says which frames it corrects now.

    ``trial`` gives the batch that stands for a candidate. ``run`` takes groups of batches, each with its
    frames, and says which of these each batch corrects.
    """

    def __init__(
        self,
        candidate: Candidate,
        frames: Frames,
        corrected: NDArray[np.bool_],
        rng: np.random.Generator,
        *,
        trial: Callable[[Candidate], Batch],
        run: Run,
        may_scale: bool = False,
    ) -> None:
        self.candidate = candidate
        self._frames = frames
        self._rng = rng
        self._trial = trial
        self._run = run
        self._may_scale = may_scale
        # For each frame, a running mean of how often it is corrected. The rarer outcome counts as doubtful.
        usual_outcome = corrected.mean() > 0.5
        self._success = np.where(corrected == usual_outcome, float(usual_outcome), 0.5)
        # The frames of a pair are from one coset, so that only one of the candidate's paths has to run.
        cosets = candidate.batch.decoder_numbers(frames.sent)
        self._frames_of_cosets = [np.flatnonzero(cosets == coset) for coset in np.unique(cosets)]

    def _random_move(self) -> np.ndarray:
        """Return the moves of the gains, of the memory and of the scale, one after another."""
        kinds = self.candidate.graph.kinds_of_variable
        own = self._rng.normal(size=(2, len(kinds)))
        shared = self._rng.normal(size=(2, kinds.max() + 1))
        of_gains, of_memory = own + _SHARED_MOVE * shared[:, kinds]
        of_scale = self._rng.normal(size=1)
        return np.concatenate([_LOG_GAIN_MOVE * of_gains, _MEMORY_MOVE * of_memory, _SCALE_MOVE * of_scale])

    def _moved(self, move: np.ndarray) -> Candidate:
        candidate = self.candidate
        kinds = candidate.graph.kinds_of_variable
        of_gains, of_memory = move[:-1].reshape(2, -1)
        log_gains = candidate.log_gains
        if log_gains is not None:
            log_gains = log_gains.moved(of_gains, kinds)
        memory = candidate.memory
        if memory is not None:
            memory = memory.moved(of_memory, kinds)
        scale = candidate.scale
        if self._may_scale:
            scale = round(min(1.0, max(LEAST_SCALE, scale + float(move[-1]))), 3)
        return candidate.with_values(log_gains, memory, scale)

    def _telling_frames(self) -> list[np.ndarray]:
        """Draw the numbers of the frames for each pair."""
        chances = 4 * self._success * (1 - self._success) + _LEAST_CHANCE
        drawn = []
        for coset in self._rng.integers(len(self._frames_of_cosets), size=_PAIRS_IN_A_STEP):
            numbers = self._frames_of_cosets[coset]
            bounds = chances[numbers].cumsum()
            places = bounds.searchsorted(bounds[-1] * self._rng.random(_FRAMES_OF_A_PAIR))
            drawn.append(numbers[np.unique(places)])
        return drawn

    def step(self, size: float) -> None:
        """Take one step, of this size relative to a move."""
        moves = np.array([self._random_move() for _ in range(_PAIRS_IN_A_STEP)])
        drawn = self._telling_frames()
        pairs = ([self._trial(self._moved(move)), self._trial(self._moved(-move))] for move in moves)
        outcomes = self._run(zip(pairs, map(self._frames.select, drawn), strict=True))
        advantages = np.zeros(_PAIRS_IN_A_STEP)
        for pair, (numbers, (forwards, backwards)) in enumerate(zip(drawn, outcomes, strict=True)):
            advantages[pair] = int(forwards.sum()) - int(backwards.sum())
            success = np.mean([forwards, backwards], axis=0)
            self._success[numbers] += _FORGETTING * (success - self._success[numbers])
        direction = (advantages[:, None] * moves).sum(axis=0) / np.sqrt(1 + (advantages**2).sum())
        self.candidate = self._moved(size * direction)
