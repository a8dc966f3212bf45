"""
How long tasks should take, and how many frames that is.

Short tasks waste time on being handed out. Long ones leave workers idle at the end, and run on past the frame
at which a point stops. ``task_seconds`` weighs these against each other. ``Pace`` measures how fast the
frames of a point are decoded, and turns those seconds into frames. Neither has any effect on the counts.
"""

import math

from sage_gaut.workers.jobs import Outcome

_GROWTH = 16  # a task has at most so many times the frames that have been timed
_LONGEST_CALL = 4  # the seconds that a call may take for the sake of efficiency
_TRIES = 4  # times vary, so it takes so many calls to show that larger ones do not pay
_WORTHWHILE = 0.8  # a larger call pays if its time for each frame falls to this share
_MEMORY = 0.75  # the weight that all earlier measurements keep when a new one comes


def task_seconds(work: float, workers: int, cost: float) -> float:
    """How long tasks should be, with so many seconds of work in sight and this cost of a task."""
    # Handing out tasks takes work / seconds * cost, and the last task then takes its seconds.
    # This length makes the sum of the two least.
    best_for_the_end = math.sqrt(work * cost)
    four_for_each_worker = work / (4 * max(1, workers))
    shortest = 10 * cost
    # Handing out a round of tasks must take only a small part of their time.
    longest = max(1, 3 * workers * cost)
    return min(max(best_for_the_end, four_for_each_worker, shortest), longest)


class Pace:
    """
    How long the frames of one point take.

    Many decoders are cheaper by the frame in larger calls. Sized by time alone, their calls would shrink,
    and get slower yet, so a task is never smaller than the calls that have proved efficient.
    """

    def __init__(self) -> None:
        self.timed_frames = 0
        self._recent_seconds = 0.0
        self._recent_frames = 0.0
        self._shortest_call = math.inf  # in seconds, most of which may not depend on its frames
        # The size and the speed of the call that no larger one has beaten.
        self._efficient_frames = 0
        self._efficient_seconds_per_frame = math.inf
        self._tries_left = _TRIES

    def _note_call(self, frames: int, seconds: float) -> None:
        self._shortest_call = min(self._shortest_call, seconds)
        if frames < 2 * self._efficient_frames:
            return
        self._tries_left -= 1
        if seconds < _LONGEST_CALL and seconds / frames < _WORTHWHILE * self._efficient_seconds_per_frame:
            self._efficient_frames = frames
            self._efficient_seconds_per_frame = seconds / frames
            self._tries_left = _TRIES

    def note(self, outcome: Outcome) -> None:
        for counts, seconds in zip(outcome.counts, outcome.seconds, strict=True):
            self._note_call(counts.frames, seconds)
        frames = sum(counts.frames for counts in outcome.counts)
        self.timed_frames += frames
        self._recent_seconds = _MEMORY * self._recent_seconds + sum(outcome.seconds)
        self._recent_frames = _MEMORY * self._recent_frames + frames

    def seconds_for(self, frames: int) -> float:
        if self.timed_frames == 0:
            return 0
        return frames * self._recent_seconds / self._recent_frames

    def frames_in(self, seconds: float) -> int:
        """The size of a task of about this length. The first has one frame, for that may take minutes."""
        if self.timed_frames == 0:
            return 1
        least = self._efficient_frames
        efficient_seconds = self._efficient_frames * self._efficient_seconds_per_frame
        if self._tries_left > 0 and efficient_seconds < _LONGEST_CALL / 2:
            least *= 4  # to try whether a larger call pays
        seconds = max(seconds, 4 * self._shortest_call)
        frames = int(seconds / max(self.seconds_for(1), 1e-12))
        return max(1, least, min(frames, _GROWTH * self.timed_frames))
