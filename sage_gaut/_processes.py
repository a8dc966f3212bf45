"""
Calling users' functions on the main thread of some process, whichever thread asks.

A user's function may use Sage, and Sage can be neither imported nor safely used on any other thread.

In the user's own process, the main thread waits while a simulation runs. Other threads pass their calls to
it, and wait for the result (``call_alone``). On a cluster, the main thread of a worker is not ours. There, a
thread sends its call through a pipe to a child process (``PickledFunction``). Such a process serves one call
after another, and ends with its parent.
"""

import io
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import lru_cache
from types import FunctionType
from typing import Any, NamedTuple

import cloudpickle

Function = Callable[[Any], Any]
MainThreadCall = Callable[[], None]
Receiver = Callable[[MainThreadCall], object]  # takes a call from another thread, for the main thread to make

_SAGE_SCRIPT = "sage.all"  # the module within which SageMath 10.9 runs a script

_receivers: list[Receiver] = []  # the last one gets the calls
_ONE_AT_A_TIME = threading.RLock()
_idle_processes: deque[subprocess.Popen[bytes]] = deque()
os.register_at_fork(after_in_child=_idle_processes.clear)


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def leave_interrupts_to_the_main_thread() -> None:
    """
    The first call of each thread that we start.

    Sage's handler jumps into the main thread's stack, so it must not run on another. Linux prefers the main
    thread for a signal, but macOS takes any that does not block it.
    """
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})


@contextmanager
def accepting_main_thread_calls(receiver: Receiver) -> Iterator[None]:
    """Within this, other threads give their calls to ``receiver``, and this thread is to make them."""
    _receivers.append(receiver)
    try:
        yield
    finally:
        _receivers.remove(receiver)


def call_alone(function: Function, argument: object) -> Any:
    """Call a function that is not made for threads: on the main thread, if that accepts calls."""
    receiver = next(reversed(_receivers), None)
    if receiver is None or on_main_thread():
        with _ONE_AT_A_TIME:
            return function(argument)
    answer: Future[Any] = Future()

    def main_thread_call() -> None:
        try:
            answer.set_result(function(argument))
        except Exception as error:
            answer.set_exception(error)

    receiver(main_thread_call)
    while not wait([answer], 0.1).done:
        if receiver not in _receivers:  # the main thread has stopped making calls
            raise CancelledError
    return answer.result()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: object) -> Any:
        # Sage makes some classes at run time, and knows itself how to make them again.
        if isinstance(obj, type) and type(obj).__module__ == "sage.structure.dynamic_class":
            return NotImplemented
        if isinstance(obj, FunctionType | type) and obj.__module__ == _SAGE_SCRIPT:
            # Like what any other script defines, it must be sent whole: no worker can import it.
            obj.__module__ = "__main__"
            try:
                return super().reducer_override(obj)
            finally:
                obj.__module__ = _SAGE_SCRIPT
        return super().reducer_override(obj)


class _Answer(NamedTuple):
    """What a child process sends back."""

    result: Any = None
    error: Exception | None = None


@lru_cache(maxsize=16)
def _unpickled(pickled: bytes) -> Function:
    if b"sage." in pickled:  # most of Sage's modules cannot be the first that is imported
        __import__("sage.all")
    return pickle.loads(pickled)


def _serve() -> None:
    """The whole program of a child process."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what the function prints goes to stderr, and does not get among the answers
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickled, argument = pickle.load(sys.stdin.buffer)
            try:
                answer = _Answer(result=_unpickled(pickled)(argument))
            except Exception as error:
                answer = _Answer(error=error)
            pickle.dump(answer, answers)
            answers.flush()


def _start_process() -> subprocess.Popen[bytes]:
    # An entry may be a Path or a subclass of str, whose repr the new process could not evaluate.
    folders = [os.fsdecode(entry) for entry in sys.path if isinstance(entry, str | bytes | os.PathLike)]
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m._serve()"
    command = [sys.executable, "-c", program, *folders]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


class PickledFunction(NamedTuple):
    """A function of one argument that can be sent to other processes, and be called on any thread there."""

    pickled: bytes
    name: str

    @classmethod
    def of(cls, function: Function, name: str) -> "PickledFunction":
        file = io.BytesIO()
        try:
            _Pickler(file).dump(function)
        except Exception as error:
            raise TypeError(f"{name!r} cannot be sent to other processes: {error}") from error
        return cls(file.getvalue(), name)

    def _call_in(self, process: subprocess.Popen[bytes], argument: object) -> _Answer:
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump((self.pickled, argument), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, BrokenPipeError):
            status = process.wait()
            raise RuntimeError(f"the process that ran {self.name!r} ended with status {status}") from None

    def __call__(self, argument: object) -> Any:
        if on_main_thread():
            return _unpickled(self.pickled)(argument)
        try:
            process = _idle_processes.pop()
        except IndexError:
            process = _start_process()
        answer = self._call_in(process, argument)
        _idle_processes.append(process)
        if answer.error is not None:
            raise answer.error
        return answer.result
