"""
Calling users' functions on the main thread of some process, whichever thread asks.

Sage can be neither imported nor safely used on any other. In the user's own process, a main thread that
waits for a simulation runs such calls as errands. On a cluster, each thread of a worker borrows a process,
which ends with its parent.
"""

import io
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any, NamedTuple

import cloudpickle

_idle: deque[Any] = deque()
_hosts: list[Callable[[Callable[[], None]], object]] = []
_ONE_AT_A_TIME = threading.RLock()
os.register_at_fork(after_in_child=_idle.clear)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        made_by_sage = isinstance(obj, type) and type(obj).__module__ == "sage.structure.dynamic_class"
        return NotImplemented if made_by_sage else super().reducer_override(obj)  # Sage makes those again


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def taking_errands(post: Callable[[Callable[[], None]], object]) -> Iterator[None]:
    """Within this, other threads give their calls to ``post``, and this thread is to run them."""
    _hosts.append(post)
    try:
        yield
    finally:
        _hosts.remove(post)


def call_alone(function: Callable[[Any], Any], argument: Any) -> Any:
    """Call a function that is not made for threads: as an errand, if the main thread takes them."""
    post = None if on_main_thread() else next(reversed(_hosts), None)
    if post is None:
        with _ONE_AT_A_TIME:
            return function(argument)
    answer: Future[Any] = Future()

    def errand() -> None:
        try:
            answer.set_result(function(argument))
        except Exception as error:
            answer.set_exception(error)

    post(errand)
    while not wait([answer], 0.1).done:
        if post not in _hosts:
            raise CancelledError
    return answer.result()


@lru_cache(maxsize=16)
def _function(pickled: bytes) -> Any:
    if b"sage." in pickled:  # most of Sage's modules cannot be the first that is imported
        __import__("sage.all")
    return pickle.loads(pickled)


def _start() -> Any:
    # An entry may be a Path or a subclass of str, whose repr the new process could not evaluate.
    folders = [os.fsdecode(entry) for entry in sys.path if isinstance(entry, str | bytes | os.PathLike)]
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m._serve()"
    command = [sys.executable, "-c", program, *folders]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what the function prints must not get among the answers
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickled, argument = pickle.load(sys.stdin.buffer)
            try:
                answer = None, _function(pickled)(argument)
            except Exception as error:
                answer = error, None  # type: ignore[assignment]
            pickle.dump(answer, answers)
            answers.flush()


class Shipped(NamedTuple):
    """A pickled function of one argument."""

    pickled: bytes
    name: str

    @classmethod
    def of(cls, function: Any, name: str) -> "Shipped":
        try:
            _Pickler(file := io.BytesIO()).dump(function)
        except Exception as error:
            raise TypeError(f"{name!r} cannot be sent to other processes: {error}") from error
        return cls(file.getvalue(), name)

    def __call__(self, argument: Any) -> Any:
        if on_main_thread():
            return _function(self.pickled)(argument)
        try:
            process = _idle.pop()
        except IndexError:
            process = _start()
        try:
            pickle.dump((self.pickled, argument), process.stdin)
            process.stdin.flush()
            error, result = pickle.load(process.stdout)
        except (EOFError, BrokenPipeError):
            raise RuntimeError(
                f"the process that ran {self.name!r} ended with status {process.wait()}"
            ) from None
        _idle.append(process)
        if error:
            raise error
        return result
