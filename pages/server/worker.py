"""A process that answers requests, and the server's end of it.

It is a plain subprocess that exchanges pickles over its pipes, and ends when they close.
``multiprocessing`` would import ``__main__`` again, which under Streamlit is the page itself.
"""

import pickle
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psutil

from rid_core import AccuracyWarning, DivergenceWarning

from .. import answers
from ..answers.packing import Packed, pack
from ..answers.your_data import cache
from .system import lower_priority

Progress = Callable[[float], bool]
"""Takes the fraction that is done, and says whether the work is still wanted."""
_PATIENCE = 0.3
"""Seconds of work before the first report of progress, and between reports."""
_PROTOCOL = pickle.HIGHEST_PROTOCOL
_START = "import sys; sys.path[0] = sys.argv[1]; from pages.server.worker import serve; serve()"


class WorkerError(Exception):
    """The process ended, was ended, or raised."""


class Abandoned(BaseException):
    """Nobody waits for this work any more. It passes every handler of ordinary exceptions."""


@dataclass(frozen=True)
class Outcome:
    """An answer for the browser, and what the server needs to know about it."""

    packed: Packed
    failed: bool = False
    missing: bool = False
    parsed: bytes = b""

    @classmethod
    def of(cls, answer: answers.Answer) -> "Outcome":
        missing, parsed = answer.pop("missing", False), answer.pop("parsed", b"")
        return cls(pack(answer), answer.get("failed", False), missing, parsed)


def outcome(request: answers.Request) -> Outcome:
    return Outcome.of(answers.answer(request))


class Worker:
    def __init__(self, niceness: int) -> None:
        command = [sys.executable, "-c", _START, str(Path(__file__).parents[2]), str(niceness)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._used = -1.0

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def is_working(self) -> bool:
        """Whether it has used the processor since this was last asked, or is waiting for it."""
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            before, self._used = self._used, sum(process.cpu_times()[:2])
            resting = process.status() in (psutil.STATUS_SLEEPING, psutil.STATUS_STOPPED)
            return self._used > before or not resting
        return False

    def call(self, task: tuple[Any, ...], progress: Progress) -> Any:
        """A function and its arguments. This blocks until there is a result, or ``kill``."""
        send, receive = self._process.stdin, self._process.stdout
        assert send and receive
        try:
            _write(send, task)
            while isinstance(message := pickle.load(receive), float):
                _write(send, progress(message))
        except (OSError, EOFError, pickle.UnpicklingError) as failure:
            self.kill()
            self._process.wait()
            raise WorkerError("the worker process ended") from failure
        result, error = message
        if error:
            raise error
        return result

    def kill(self) -> None:
        self._process.kill()

    def retire(self) -> None:
        self.kill()
        self._process.communicate()


def serve() -> None:
    lower_priority(int(sys.argv[2]))
    for category in (AccuracyWarning, DivergenceWarning):  # a lab reports these on its page
        warnings.simplefilter("ignore", category)
    threading.Thread(target=_keep_sweeping, daemon=True).start()
    receive, send, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            _write(send, _run(receive, send, *pickle.load(receive)))


def _run(
    receive: IO[bytes], send: IO[bytes], function: Callable[..., Any], *arguments: Any
) -> tuple[Any, BaseException | None]:
    due = time.monotonic() + _PATIENCE

    def progress(fraction: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            _write(send, float(fraction))
            if not pickle.load(receive):
                raise Abandoned
            due = time.monotonic() + _PATIENCE

    answers.PROGRESS.set(progress)
    try:
        return function(*arguments), None
    except Abandoned:
        return None, None
    except Exception:
        return None, WorkerError(traceback.format_exc())


def _write(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe, _PROTOCOL)
    pipe.flush()


def _keep_sweeping() -> None:
    while True:
        time.sleep(5)
        cache.sweep()
