"""
Plain descriptions of decoders and of transmissions, which pickle without Sage.

Checkpoints store the fingerprints, so those of existing plans must never change: a new option may
enter a fingerprint only where it differs from its default.
"""

import hashlib
import json
import math
import struct
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed


def _digest(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(repr(part.shape).encode() + part.tobytes())
        elif hasattr(part, "indptr"):
            digest.update(_digest(part.shape, part.indptr.astype("<i4"), part.indices.astype("<i4")).encode())
        else:
            digest.update(json.dumps(part, sort_keys=True, default=int).encode())
    return digest.hexdigest()[:32]


class _Compiled:
    """Compiles a plan once in each process that uses it."""

    def compile(self, kernels: Any = native) -> Any:
        raise NotImplementedError

    @cached_property
    def compiled(self) -> Any:
        return self.compile()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}


@dataclass(frozen=True)
class BPOptions:
    iterations: int = 30
    rule: str = "min-sum"
    scale: float = 0.75
    offset: float = 0.0
    schedule: str = "flooding"
    early_stop: bool = True
    precision: str = "float32"


class Path(NamedTuple):
    """Box-plus over the rows of ``preprocessing``, BP on a graph, and a linear map back to the code."""

    preprocessing: Any = None  # a CSR matrix; None is the identity
    graph: int = 0
    way_back: Packed | None = None  # row j is the image of variable j


@dataclass(frozen=True, eq=False)
class BPPlan(_Compiled):
    graphs: tuple[Any, ...]  # CSR matrices; the first defines the code
    paths: tuple[Path, ...] = (Path(),)
    options: BPOptions = BPOptions()
    skip_paths: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return _digest(
            "bp", asdict(self.options), *self.graphs, *(part for path in self.paths for part in path)
        )

    def compile(self, kernels: Any = native) -> native.Engine:
        options = self.options
        return kernels.bp_engine(
            self.graphs,
            self.paths,
            iterations=options.iterations,
            sum_product=options.rule == "sum-product",
            scale=options.scale,
            offset=options.offset,
            layered=options.schedule == "layered",
            early_stop=options.early_stop,
            int16=options.precision == "int16",
            skip_paths=self.skip_paths,
        )


@dataclass(frozen=True, eq=False)
class OSDPlan(_Compiled):
    columns: Packed  # of a parity-check matrix
    order: int
    prune: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return _digest("osd", self.order, self.columns)

    def compile(self, kernels: Any = native) -> native.Engine:
        return kernels.osd_engine(self.columns, order=self.order, prune=self.prune)


Plan = BPPlan | OSDPlan


class Noise(NamedTuple):
    key: tuple[int, ...]
    sigma: float
    gain: float  # the LLR of a received value of 1
    hard: bool


def noise_sigma(ebn0_db: float, rate: float) -> float:
    return math.sqrt(1 / (2 * rate * 10 ** (ebn0_db / 10)))


def crossover_of(sigma: float) -> float:
    """The probability that noise turns the sign of a BPSK symbol."""
    return math.erfc(1 / (sigma * math.sqrt(2))) / 2


def crossover_llr(crossover: float) -> float:
    return math.log1p(-crossover) - math.log(crossover) if crossover else math.inf


@dataclass(frozen=True, eq=False)
class LinkPlan(_Compiled):
    generator: Packed
    sent: Bits  # 0 at the punctured positions

    @property
    def rate(self) -> float:
        return len(self.generator) / int(self.sent.sum())

    @cached_property
    def fingerprint(self) -> str:
        return _digest("link", self.generator, self.sent)

    def noise(self, seed: int | str, ebn0_db: float, hard: bool = False) -> Noise:
        """The noise of one point. Searches use text seeds, which no simulation can repeat."""
        key = struct.unpack("<4I", bytes.fromhex(_digest("noise", seed, float(ebn0_db))))
        sigma = noise_sigma(ebn0_db, self.rate)
        gain = min(crossover_llr(crossover_of(sigma)), 1000) if hard else 2 / sigma**2
        return Noise(key, sigma, gain, hard)

    def compile(self, kernels: Any = native) -> native.Link:
        return kernels.Link(self.generator, self.sent)
