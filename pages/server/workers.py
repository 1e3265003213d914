"""Slow work in other processes, at low priority.

Python runs one thread at a time. A proof or a workbook, worked on inside the server, would slow
every other student's slider for as long as it lasted.

A worker is a plain subprocess that exchanges pickles over its pipes, and ends when they close.
``multiprocessing`` would import ``__main__`` again, which under Streamlit is the page itself.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from queue import LifoQueue
from typing import Any, TypeVar

from rid_core import InputError

Result = TypeVar("Result")
_START = "import sys; sys.path[0] = sys.argv[1]; from pages.server.workers import serve; serve()"


class Pool:
    """Processes start when they are first needed, and again after one has died."""

    def __init__(self, size: int) -> None:
        self._idle: LifoQueue[subprocess.Popen[bytes] | None] = LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """An ``InputError`` is raised again here, and any other failure as a ``RuntimeError``."""
        process = self._idle.get()
        try:
            if process is None or process.poll() is not None:
                command = [sys.executable, "-c", _START, str(Path(__file__).parents[2])]
                process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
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


ALGEBRA = Pool(2)
FILES = Pool(2)


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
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
