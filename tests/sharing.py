"""What pytest's processes set up once for all of them."""

import fcntl
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

from benchmarks import harness


@contextmanager
def locked(path, kind=fcntl.LOCK_EX):
    with path.open("w") as lock:
        fcntl.flock(lock, kind)
        yield lock


@contextmanager
def one_server(folder):
    """The first process to ask starts it, and stops it when the others have finished with it."""
    port_file = folder / "server.port"
    with locked(folder / "users.lock", fcntl.LOCK_SH) as users, ExitStack() as stack:
        with locked(folder / "start.lock"):
            if is_owner := not port_file.exists():
                port_file.write_text(str(stack.enter_context(harness.serving()).port))
            port = int(port_file.read_text())
        yield SimpleNamespace(port=port, url=f"http://127.0.0.1:{port}")
        if is_owner:
            fcntl.flock(users, fcntl.LOCK_EX)
            port_file.unlink()
