"""What the server asks of the operating system: room for a class, quick sockets and a browser."""

import gc
import logging
import os
import socket
import sys
import threading
import webbrowser
from contextlib import suppress

import psutil

_FILES_A_TAB = 5
_WANTED_FILES = (65_536, 10_240, 4_096, 2_048)
"""macOS refuses more than a limit of its own, which may be as low as 10,240."""


def allow_open_files() -> None:
    """macOS starts a program with 256, and Linux with 1,024. Windows has no such limit."""
    if sys.platform == "win32":
        return
    import resource

    kind, endless = resource.RLIMIT_NOFILE, resource.RLIM_INFINITY
    soft, hard = (sys.maxsize if each == endless else each for each in resource.getrlimit(kind))
    kept = resource.getrlimit(kind)[1]
    # Only an administrator may raise the hard limit, so the last try stays within it.
    for wanted in (*_WANTED_FILES, min(hard, _WANTED_FILES[-1])):
        if soft >= wanted:
            break
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (wanted, kept if wanted <= hard else wanted))
            soft = wanted
    if soft < _WANTED_FILES[-1]:
        logging.getLogger(__name__).warning(
            "This system allows only %d open files, which is enough for about %d students. "
            "For more, raise the hard limit (ulimit -Hn).",
            soft,
            soft // _FILES_A_TAB - 5,
        )


def send_at_once(port: int) -> None:
    """Without uvloop, as on Windows, a small answer would wait 40 ms for an acknowledgement.

    Streamlit keeps its listening socket to itself. Each connection inherits the option from it.
    """
    for each in gc.get_objects():
        if type(each) is socket.socket and each.family in (socket.AF_INET, socket.AF_INET6):
            with suppress(OSError):
                if each.getsockname()[1] == port:
                    each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def lower_priority(niceness: int) -> None:
    """Of this process."""
    if hasattr(os, "nice"):
        os.nice(niceness)
    elif niceness:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def open_browser(url: str) -> None:
    """In a thread, since some browsers do not return until they are closed."""
    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
