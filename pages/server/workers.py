"""Work in other processes.

Python runs one thread at a time. A proof or a workbook, worked on inside the server, would slow
every other student's slider for as long as it lasted. The labs have a process too, which leaves the
server its own core for talking to the browsers.

A worker is a plain subprocess that exchanges pickles over its pipes, and ends when they close.
``multiprocessing`` would import ``__main__`` again, which under Streamlit is the page itself.
"""

import math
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
from typing import Any, TypeVar

from rid_core import DivergenceWarning, InputError

Result = TypeVar("Result")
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
        self.last_used = -math.inf
        for _ in range(size):
            self._idle.put(None)

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """An ``InputError`` is raised again here, and any other failure as a ``RuntimeError``."""
        process, self.last_used = self._idle.get(), time.monotonic()
        try:
            if process is None or process.poll() is not None:
                process = subprocess.Popen(
                    self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
                )
            assert process.stdin and process.stdout
            pickle.dump((function, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            result, error = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as failure:
            if process:
                process.kill()
                process.wait()
            raise RuntimeError("the worker process ended") from failure
        finally:
            self._idle.put(process)
        if error:
            raise error
        return result


LABS = Pool(1, niceness=0)
ALGEBRA = Pool(2)
FILES = Pool(2)


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(int(sys.argv[2]))
    warnings.simplefilter("ignore", DivergenceWarning)  # a lab reports it on its page
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        while True:
            answers.write(_outcome(*pickle.load(sys.stdin.buffer)))
            answers.flush()
    except (EOFError, BrokenPipeError, KeyboardInterrupt):
        return


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    try:
        return pickle.dumps((function(*arguments), None), pickle.HIGHEST_PROTOCOL)
    except InputError as error:
        return pickle.dumps((None, error))
    except Exception:
        return pickle.dumps((None, RuntimeError(traceback.format_exc())))
