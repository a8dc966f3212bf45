"""
The counts of a run, kept in a file so that it can resume or be extended.

The noise of a frame depends only on the seed, the level and the frame's number. So the counts of the first
frames of a point are all that is needed to go on. They are stored under the fingerprints of the code and the
decoder, and a run with another seed, channel, code or decoder is refused rather than mixed in.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from sage_gaut._arguments import choice, flag, integer, real
from sage_gaut._files import as_path, is_stream, locked, read_record, stamped, write_record
from sage_gaut._kernels.plans.channel import ChannelPlan
from sage_gaut._kernels.plans.link import COUNTS
from sage_gaut.results.counts import Counts
from sage_gaut.results.point import channel_from_record, counts_from_record, point_records, text_from_record
from sage_gaut.types import PathLike

VERSION = 4  # version 3 lacks only the count "message"


class CurveKey(NamedTuple):
    """The fingerprints of a curve."""

    code: str  # as it is sent
    decoder: str


class PointKey(NamedTuple):
    """What the counts of a point belong to."""

    curve: CurveKey
    level: float  # the channel's own
    skip_paths: bool  # it changes the effort but no word, so no fingerprint has it


class Checkpoint:
    """What a checkpoint file holds. Points that this run does not ask for stay in it."""

    def __init__(self, path: PathLike) -> None:
        self.path = as_path(path)
        self.is_stream = is_stream(path)  # which is never read, and written only at the end
        self.seed: int | None = None
        self.channel: str | None = None
        self.channel_fingerprint: str | None = None
        self.count: str | None = None
        self.labels: dict[CurveKey, str] = {}
        self.counts: dict[PointKey, Counts] = {}
        if not self.is_stream and self.path.exists() and self.path.stat().st_size:
            record = read_record(self.path, "checkpoint", VERSION)
            try:
                self._read(record, record["version"])
            except KeyError as error:
                raise ValueError(f"the checkpoint {path} is damaged: {error} is missing") from None
            except (TypeError, ValueError) as error:
                raise ValueError(f"the checkpoint {path} is damaged: {error}") from None

    def _read(self, record: dict[str, Any], version: int) -> None:
        self.seed = integer(record["seed"], "seed")
        self.channel, self.channel_fingerprint = channel_from_record(version, record)
        self.count = "code"
        if version > 1:
            self.count = choice(record["count"], "count", COUNTS)
        level_field = "level" if version > 2 else "ebn0_db"
        for point in point_records(record):
            curve = CurveKey(text_from_record(point, "code"), text_from_record(point, "decoder"))
            counts = counts_from_record(version, point)
            if not counts.ml_errors <= counts.undetected_errors <= counts.frame_errors <= counts.frames:
                raise ValueError("its counts contradict each other")
            self.labels[curve] = str(point["label"])
            skip_paths = version == 1 or flag(point["skip_paths"], "skip_paths")
            level = real(point[level_field], level_field)
            self.counts[PointKey(curve, level, skip_paths)] = counts

    def claim(self, labels: dict[CurveKey, str], seed: int, channel: ChannelPlan, count: str) -> None:
        """Take the file for this run, or refuse it. A run may add decoders, or leave some out."""
        for what, wanted in (("seed", seed), ("channel", channel.name), ("count", count)):
            saved = getattr(self, what)
            if saved not in (None, wanted):
                raise self._refusal(f"the {what} {saved}, not {wanted}")
        if self.channel is not None and self.channel_fingerprint != channel.fingerprint:
            raise self._refusal(f"another channel named {self.channel}, or another version or level of it")
        if not (self.labels.keys() <= labels.keys() or labels.keys() <= self.labels.keys()):
            raise self._refusal(self._difference(labels.keys()))
        self.seed = seed
        self.channel = channel.name
        self.channel_fingerprint = channel.fingerprint
        self.count = count
        self.labels |= labels

    def _difference(self, wanted: Collection[CurveKey]) -> str:
        other = next(curve for curve in self.labels if curve not in wanted)
        if any(curve.code == other.code for curve in wanted):
            return f"another decoder ({self.labels[other]})"
        return f"another code ({self.labels[other]})"

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(
            f"the checkpoint {self.path} is for {reason}; it is left untouched, so name another file"
        )

    def counts_so_far(self, key: PointKey) -> Counts:
        """Return the counts to go on from. Those with the other ``skip_paths`` hold, but not their effort."""
        other_key = key._replace(skip_paths=not key.skip_paths)
        counts = Counts()
        if key in self.counts:
            counts = self.counts[key]
        elif other_key in self.counts:
            counts = self.counts[other_key]._replace(paths=None, work=None)
        if counts.frames == 0:  # then the effort is known too
            return Counts()
        return counts

    def save(self) -> None:
        points = [
            {
                "label": self.labels[key.curve],
                "code": key.curve.code,
                "decoder": key.curve.decoder,
                "level": key.level,
                **counts._asdict(),
                "skip_paths": key.skip_paths,
            }
            for key, counts in self.counts.items()
        ]
        content = {
            "seed": self.seed,
            "channel": self.channel,
            "channel_fingerprint": self.channel_fingerprint,
            "count": self.count,
            "points": points,
        }
        write_record(self.path, stamped("checkpoint", VERSION, content))


@contextmanager
def open_checkpoint(path: PathLike | None) -> Iterator[Checkpoint | None]:
    """Yield the checkpoint, if there is to be one, and keep other runs from it meanwhile."""
    if path is None:
        yield None
        return
    with locked(path, "checkpoint"):
        yield Checkpoint(path)
