"""One server under conditions that other people's computers have, imitated on this one."""

import asyncio
import os
import resource
import socket
import sys
import time

import psutil
import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus

import rid_core as rid
from benchmarks import harness
from benchmarks.visitor import Visitor
from pages.server import system

AS_ON_A_MAC = """
import os, resource, sys
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
os.execv(sys.executable, [sys.executable, "-m", "streamlit", "run", "app.py", *sys.argv[1:]])
"""


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """The file to which the stand-in for a browser writes its address."""
    return tmp_path_factory.mktemp("browser") / "address"


@pytest.fixture(scope="module")
def server(opened):
    (browser := opened.with_name("browser")).write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    browser.chmod(0o755)
    command = [
        sys.executable,
        "-c",
        AS_ON_A_MAC,
        "--server.allowedHosts=127.0.0.1",
        "--server.port",
    ]
    with harness.serving(command, env=os.environ | {"BROWSER": str(browser)}) as running:
        yield running


def test_the_server_opens_a_browser_at_its_own_address(server, opened):
    deadline = time.monotonic() + 60
    while not (opened.exists() and opened.read_text()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert opened.read_text() == f"{server.url}/\n"


def test_a_server_that_starts_with_256_open_files_carries_a_class_of_200(server, run):
    system.allow_open_files()  # the class needs its own

    async def work():
        visitors = []
        for _ in range(10):
            visitors += await asyncio.gather(
                *(Visitor.arriving(server, "search") for _ in range(20))
            )
        held = psutil.Process(server.process.pid).num_fds()
        answers = await asyncio.gather(*(each.ask(ask="page", page="rls") for each in visitors))
        await asyncio.gather(*(each.close() for each in visitors))
        return held, answers

    held, answers = run(work())
    assert held > 400
    assert sum("Recursive least squares" in answer["html"] for answer in answers) == 200


def test_a_hard_limit_that_cannot_be_raised_is_reported(monkeypatch, caplog):
    limits = [256, 1024]

    def set_limits(_, wanted):
        if wanted[1] > limits[1]:
            raise ValueError("not allowed to raise maximum limit")
        limits[:] = wanted

    monkeypatch.setattr(resource, "getrlimit", lambda _: tuple(limits))
    monkeypatch.setattr(resource, "setrlimit", set_limits)
    system.allow_open_files()
    assert limits == [1024, 1024] and "only 1024 open files" in caplog.text


def test_the_channel_keeps_to_the_allowed_hosts(server, run):
    async def work():
        with socket.create_connection(("127.0.0.1", server.port)) as connected:
            await connect("ws://another.example/rid/channel", sock=connected, proxy=None)

    with pytest.raises(InvalidStatus, match="403"):
        run(work())


def test_a_connection_sends_small_answers_at_once():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        system.send_at_once(listener.getsockname()[1])
        with socket.create_connection(listener.getsockname()), listener.accept()[0] as accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_with_no_nice_a_worker_takes_windows_low_priority(monkeypatch):
    asked = []
    monkeypatch.delattr(os, "nice")
    monkeypatch.setattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    monkeypatch.setattr(psutil.Process, "nice", lambda _, value: asked.append(value))
    for niceness in (0, 19):
        system.lower_priority(niceness)
    assert asked == [0x4000]


def test_without_h5py_a_matlab_7_3_file_gets_a_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    monkeypatch.delitem(sys.modules, "rid_core.tables.binary.hdf5", raising=False)
    with pytest.raises(rid.InputError, match=r"needs the package h5py.*-v7"):
        rid.read_table(harness.ROOT / "tests/rid_core/files/version_7_3.mat")
