"""The counts of a run, kept in a file so that it can resume or be extended."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from sage_gaut._arguments import integer, real
from sage_gaut._files import PathLike, read_record, stamped, write_record
from sage_gaut.simulation.worker import Counts

VERSION = 1

CurveKey = tuple[str, str]  # the fingerprints of the code as sent, and of the decoder


class Checkpoint:
    """What a checkpoint file holds. Points that this run does not ask for stay in it."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).expanduser()
        self.seed: int | None = None
        self.channel: str | None = None
        self.labels: dict[CurveKey, str] = {}
        self.counts: dict[tuple[CurveKey, float], Counts] = {}
        if self.path.exists() and self.path.stat().st_size:
            record = read_record(self.path, "checkpoint", VERSION)
            try:
                self._read(record)
            except (KeyError, TypeError, ValueError) as error:
                raise ValueError(f"the checkpoint {path} is damaged: {error!r}") from None

    def _read(self, record: dict[str, Any]) -> None:
        self.seed, self.channel = integer(record["seed"], "seed"), record["channel"]
        for point in record["points"]:
            key = (point["code"], point["decoder"])
            counts = Counts(*(integer(point[name], name) for name in Counts._fields))
            if not counts.ml_errors <= counts.undetected_errors <= counts.frame_errors <= counts.frames:
                raise ValueError("its counts contradict each other")
            self.labels[key] = str(point["label"])
            self.counts[key, real(point["ebn0_db"], "ebn0_db")] = counts

    def adopt(self, labels: dict[CurveKey, str], seed: int, channel: str) -> None:
        """Take the file for this run, or refuse it. A run may add decoders, or leave some out."""
        for what, saved, wanted in (("seed", self.seed, seed), ("channel", self.channel, channel)):
            if saved not in (None, wanted):
                raise self._refusal(f"the {what} {saved}, not {wanted}")
        if not (self.labels.keys() <= labels.keys() or labels.keys() <= self.labels.keys()):
            raise self._refusal(self._difference(labels.keys()))
        self.seed, self.channel = seed, channel
        self.labels |= labels

    def _difference(self, wanted: Collection[CurveKey]) -> str:
        key = next(key for key in self.labels if key not in wanted)
        same_code = any(code == key[0] for code, _ in wanted)
        return f"another {'decoder' if same_code else 'code'} ({self.labels[key]})"

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(
            f"the checkpoint {self.path} is for {reason}; it is left untouched, so name another file"
        )

    def save(self) -> None:
        points = [
            {
                "label": self.labels[key],
                "code": key[0],
                "decoder": key[1],
                "ebn0_db": ebn0_db,
                **counts._asdict(),
            }
            for (key, ebn0_db), counts in self.counts.items()
        ]
        content = {"seed": self.seed, "channel": self.channel, "points": points}
        write_record(self.path, stamped("checkpoint", VERSION, content))
