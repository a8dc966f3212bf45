"""Plans on their way to workers. A task names its plans by a digest, and a worker keeps them compiled."""

import hashlib
import pickle
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

_MOST_PLANS, _MOST_BYTES = 256, 1 << 28  # what a worker keeps, by the size of the pickles
_KEPT: dict[str, tuple[Any, int]] = {}  # the least recently used first
_LOCK = threading.Lock()  # the threads of a worker wait for the one that fetches and compiles

Fetch = Callable[[str], bytes | None]


class Pickled:
    """A plan, which is pickled once, and only if it has to leave this process."""

    def __init__(self, plan: Any) -> None:
        self.plan = plan

    @cached_property
    def data(self) -> bytes:
        return pickle.dumps(self.plan)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:32]


class Parcel:
    """A plan within a task. Pickling leaves only its digest, unless the plan is to be ``enclosed``."""

    def __init__(self, pickled: Pickled, enclosed: bool) -> None:
        self._pickled, self._enclosed = pickled, enclosed

    def __reduce__(self) -> tuple[Any, ...]:
        return _Arrived, (self._pickled.digest, self._pickled.data if self._enclosed else None)

    def open(self, fetch: Fetch | None) -> Any:
        return _compiled(self._pickled.plan)


def _compiled(plan: Any) -> Any:
    if "compiled" not in vars(plan):
        with _LOCK:
            plan.compiled  # noqa: B018
    return plan


class _Arrived(NamedTuple):
    digest: str
    data: bytes | None

    def open(self, fetch: Fetch | None) -> Any:
        """Return the plan, compiled, or None if this worker has no way to it."""
        with _LOCK:
            if self.digest not in _KEPT:
                data = self.data or (fetch(self.digest) if fetch else None)
                if data is None:
                    return None
                _KEPT[self.digest] = pickle.loads(data), len(data)
                # The last two stay, as they may be the link and the decoder of one task.
                while len(_KEPT) > _MOST_PLANS or (
                    len(_KEPT) > 2 and sum(size for _, size in _KEPT.values()) > _MOST_BYTES
                ):
                    del _KEPT[next(iter(_KEPT))]
            plan, _ = _KEPT[self.digest] = _KEPT.pop(self.digest)
        return _compiled(plan)
