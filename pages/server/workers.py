"""Work in other processes.

Python runs one thread at a time. A proof or a workbook, worked on inside the server, would slow
every other student's slider for as long as it lasted. The labs have processes too, which leaves the
server free to talk to the browsers.

A worker is a plain subprocess that exchanges pickles over its pipes, and ends when they close.
``multiprocessing`` would import ``__main__`` again, which under Streamlit is the page itself.
"""

import os
import pickle
import subprocess
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from queue import LifoQueue
from typing import IO, Any, TypeVar

from rid_core import DivergenceWarning, InputError

Result = TypeVar("Result")
_PATIENCE = 0.4
"""Seconds of work before the first report of progress, and between reports."""
_PROTOCOL = pickle.HIGHEST_PROTOCOL
_START = "import sys; sys.path[0] = sys.argv[1]; from pages.server.workers import serve; serve()"


class Pool:
    """Processes start when they are first needed, and again after one has died."""

    def __init__(self, size: int, *, niceness: int = 19) -> None:
        self._command = [
            sys.executable,
            "-c",
            _START,
            str(Path(__file__).parents[2]),
            str(niceness),
        ]
        self._idle: LifoQueue[subprocess.Popen[bytes] | None] = LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def call(
        self,
        function: Callable[..., Result],
        *arguments: Any,
        progress: Callable[[float], None] | None = None,
    ) -> Result:
        """An ``InputError`` is raised again here, and any other failure as a ``RuntimeError``.

        With ``progress``, the function gets that keyword too, and a few of its reports come here.
        If ``progress`` raises, as Streamlit does when the visitor moves on, the work is abandoned.
        """
        process, outcome = self._idle.get(), None
        try:
            if process is None or process.poll() is not None:
                process = subprocess.Popen(
                    self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
                )
            assert process.stdin and process.stdout
            pickle.dump((function, arguments, bool(progress)), process.stdin, _PROTOCOL)
            process.stdin.flush()
            while isinstance(message := pickle.load(process.stdout), float) and progress:
                progress(message)
            result, error = outcome = message
        except (OSError, EOFError, pickle.UnpicklingError) as failure:
            raise RuntimeError("the worker process ended") from failure
        finally:
            if process and outcome is None:
                process.kill()
                process.wait()
            self._idle.put(process)
        if error:
            raise error
        return result

    def absorb(self, other: "Pool") -> None:
        """Take over the idle processes of a pool that is not used again."""
        while not other._idle.empty():
            self._idle.put(other._idle.get())


LABS = Pool(1, niceness=0)
"""The warm-up adds a second process."""
ALGEBRA = Pool(2)
FILES = Pool(3)


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(int(sys.argv[2]))
    warnings.simplefilter("ignore", DivergenceWarning)  # a lab reports it on its page
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        while True:
            answers.write(_outcome(answers, *pickle.load(sys.stdin.buffer)))
            answers.flush()
    except (EOFError, BrokenPipeError, KeyboardInterrupt):
        return


def _outcome(
    answers: IO[bytes], function: Callable[..., Any], arguments: tuple[Any, ...], reports: bool
) -> bytes:
    due = time.monotonic() + _PATIENCE

    def progress(fraction: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            pickle.dump(float(fraction), answers)
            answers.flush()
            due = time.monotonic() + _PATIENCE

    try:
        result = function(*arguments, progress=progress) if reports else function(*arguments)
        return pickle.dumps((result, None), _PROTOCOL)
    except InputError as error:
        return pickle.dumps((None, error))
    except Exception:
        return pickle.dumps((None, RuntimeError(traceback.format_exc())))
