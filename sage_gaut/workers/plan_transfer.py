"""
Sending plans to workers.

A plan can be large, and compiling it takes time, but thousands of tasks use the same one. So a task names its
plans by their digests, and a worker keeps the plans that it has compiled. A worker that lacks a plan fetches
it if the executor offers a way. Otherwise it returns the task undone, and gets it again with the plan in it.

Within one process nothing is pickled, and a task uses the plan itself.
"""

import hashlib
import pickle
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

Fetch = Callable[[str], bytes | None]  # gives the pickle of the plan with a digest


class _CachedPlan(NamedTuple):
    plan: Any  # of a decoder or of a link
    size: int  # of its pickle, in bytes


_MOST_CACHED_PLANS = 256
_MOST_CACHED_BYTES = 1 << 28
_CACHE: dict[str, _CachedPlan] = {}  # by digest, with the least recently used first
_LOCK = threading.Lock()  # the threads of a worker wait for the one that fetches and compiles


def _compiled(plan: Any) -> Any:
    """Return the plan once it is compiled. It compiles itself at the first use of ``compiled``."""
    if "compiled" not in vars(plan):
        with _LOCK:
            plan.compiled  # noqa: B018
    return plan


def _cache_is_too_full() -> bool:
    if len(_CACHE) <= 2:  # these may be the link and the decoder of one task
        return False
    size = sum(cached.size for cached in _CACHE.values())
    return len(_CACHE) > _MOST_CACHED_PLANS or size > _MOST_CACHED_BYTES


def _add_to_cache(digest: str, data: bytes) -> None:
    _CACHE[digest] = _CachedPlan(pickle.loads(data), len(data))
    while _cache_is_too_full():
        oldest = next(iter(_CACHE))
        del _CACHE[oldest]


class PickledPlan:
    """A plan, which is pickled once, and only if it has to leave this process."""

    def __init__(self, plan: object) -> None:
        self.plan = plan

    @cached_property
    def data(self) -> bytes:
        return pickle.dumps(self.plan)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:32]


class PlanReference:
    """A plan within a task. Pickling leaves only its digest, unless it is to go ``with_data``."""

    def __init__(self, pickled: PickledPlan, with_data: bool) -> None:
        self._pickled = pickled
        self._with_data = with_data

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._pickled.data if self._with_data else None
        return _ReceivedReference, (self._pickled.digest, data)

    def resolve(self, fetch: Fetch | None) -> Any:
        """Return the plan, compiled."""
        return _compiled(self._pickled.plan)


class _ReceivedReference(NamedTuple):
    """What a ``PlanReference`` becomes in another process."""

    digest: str
    data: bytes | None

    def resolve(self, fetch: Fetch | None) -> Any:
        """Return the plan, compiled, or None if this worker has no way to it."""
        with _LOCK:
            if self.digest not in _CACHE:
                data = self.data
                if data is None and fetch is not None:
                    data = fetch(self.digest)
                if data is None:
                    return None
                _add_to_cache(self.digest, data)
            cached = _CACHE.pop(self.digest)
            _CACHE[self.digest] = cached  # now it is the most recently used
        return _compiled(cached.plan)
