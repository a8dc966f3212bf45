"""How long tasks should take, and how many frames that is."""

import math

from sage_gaut.workers.jobs import Outcome

_GROWTH = 16  # a task has at most so many times the frames that have been timed
_PATIENCE = 4  # the seconds that a call may take for the sake of efficiency
_TRIES = 4  # times vary, so it takes so many calls to show that larger ones do not pay


def task_seconds(work: float, workers: int, cost: float) -> float:
    """How long tasks should be, with so many seconds of work in sight and this cost of a task."""
    # Handing out tasks takes work / seconds * cost, and the last then takes its seconds.
    quickest = math.sqrt(work * cost)
    # Handing out a round of tasks takes a small part of their time.
    longest = max(1, 3 * workers * cost)
    return min(max(quickest, work / (4 * max(1, workers)), 10 * cost), longest)


class Pace:
    """
    How long the frames of one point take.

    Many decoders are cheaper by the frame in larger calls. Sized by time alone, their calls would shrink,
    and get slower yet, so a task is never smaller than the calls that have proved efficient.
    """

    def __init__(self) -> None:
        self.timed = 0  # frames
        self._seconds = self._frames = 0.0  # of late
        self._quickest = math.inf  # the seconds of a call, most of which may not depend on its frames
        self._efficient = 0, math.inf  # the frames, and seconds a frame, of a call that no larger has beaten
        self._tries = _TRIES

    def note(self, outcome: Outcome) -> None:
        for counts, seconds in zip(outcome.counts, outcome.seconds, strict=True):
            frames = counts.frames
            self._quickest = min(self._quickest, seconds)
            if frames >= 2 * self._efficient[0]:
                self._tries -= 1
                if seconds < _PATIENCE and seconds / frames < 0.8 * self._efficient[1]:
                    self._efficient, self._tries = (frames, seconds / frames), _TRIES
        frames = sum(counts.frames for counts in outcome.counts)
        self.timed += frames
        self._seconds, self._frames = (
            0.75 * self._seconds + sum(outcome.seconds),
            0.75 * self._frames + frames,
        )

    def seconds_for(self, frames: int) -> float:
        return frames * self._seconds / self._frames if self.timed else 0

    def frames_in(self, seconds: float) -> int:
        """The size of a task of about this length. The first has one frame, for that may take minutes."""
        if not self.timed:
            return 1
        least, each = self._efficient
        if self._tries > 0 and least * each < _PATIENCE / 2:
            least *= 4
        frames = max(seconds, 4 * self._quickest) / max(self.seconds_for(1), 1e-12)
        return max(1, least, min(int(frames), _GROWTH * self.timed))
