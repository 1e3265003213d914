import socket
from pathlib import Path

import pytest

from pages.server.launcher import launch


def test_a_busy_port_gets_a_clear_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(SystemExit, match=f"port {port} is already in use.*--port"):
            launch(Path("app.py"), ["--port", str(port)])


def test_an_impossible_port_is_refused(capsys):
    with pytest.raises(SystemExit):
        launch(Path("app.py"), ["--port", "70000"])
    assert "from 1 to 65535" in capsys.readouterr().err
