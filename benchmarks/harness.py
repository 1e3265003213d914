"""A real server and a real browser on this computer. The browser tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).parents[1]
RID_LAB = [sys.executable, str(ROOT / "app.py"), "--no-browser", "--port"]
BASELINE = "a29995b"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@dataclass(frozen=True)
class Server:
    port: int
    process: subprocess.Popen[bytes]

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def processes(self) -> list[psutil.Process]:
        """The server and its workers."""
        main = psutil.Process(self.process.pid)
        return [main, *main.children()]

    @property
    def megabytes(self) -> float:
        return sum(process.memory_info().rss for process in self.processes) / 2**20

    def wait_until_warm(self) -> None:
        """Until it has been idle for longer than the warm-up ever pauses."""
        before, used = -1.0, 0.0
        while abs(used - before) > 0.3:
            time.sleep(7)
            before, used = used, sum(sum(each.cpu_times()[:4]) for each in self.processes)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serving(
    command: Sequence[str] = RID_LAB,
    *,
    port: int = 0,
    env: Mapping[str, str] | None = None,
    folder: Path = ROOT,
    prefix: str = "",
) -> Iterator[Server]:
    """Run a command that takes a port as its last argument, until the block ends."""
    port = port or free_port()
    env = {**(env or os.environ), "STREAMLIT_LOGGER_HIDE_WELCOME_MESSAGE": "true"}
    # Streamlit may print a page's traceback to either stream, and a failed test should show it.
    process = subprocess.Popen([*command, str(port)], cwd=folder, env=env, stdout=sys.__stderr__)
    server = Server(port, process)
    try:
        wait_until_up(f"{server.url}{prefix}/_stcore/health", process)
        yield server
    finally:
        process.kill()
        process.wait()


@contextmanager
def baseline(commit: str = BASELINE) -> Iterator[Path]:
    """A copy of an earlier release, for figures that are ratios to it."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=-1, check=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
        yield Path(folder)


def wait_until_up(url: str, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        try:
            DIRECT.open(url, timeout=10).close()
        except OSError:
            time.sleep(0.05)
        else:
            return
    raise RuntimeError(f"{url} never answered")


def chromium_path() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)


@contextmanager
def chromium(path: str | None = None) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path or chromium_path(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


def export(folder: Path) -> None:
    subprocess.run([*RID_LAB[:2], "export", str(folder)], check=True, stdout=subprocess.DEVNULL)


@contextmanager
def hosting(folder: Path) -> Iterator[Server]:
    """Python's plain file server."""
    port = free_port()
    command = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", str(port)]
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT
    )
    try:
        wait_until_up((server := Server(port, process)).url, process)
        yield server
    finally:
        process.kill()
        process.wait()
