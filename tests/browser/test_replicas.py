"""The shipped nginx configuration, with only its ports changed."""

import os
import re
import subprocess
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks import harness

MAIN = """daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}
http { access_log off; %s include site.conf; }"""
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
SHARED = {"STREAMLIT_SERVER_BASE_URL_PATH": "course", "STREAMLIT_SERVER_COOKIE_SECRET": "test"}


@pytest.fixture
def site(nginx, browser, tmp_path):
    with ExitStack() as stack:
        replicas = [
            stack.enter_context(harness.serving(env=os.environ | SHARED, prefix="/course"))
            for _ in range(2)
        ]
        front = harness.free_port()
        ports = {"8501": replicas[0].port, "8502": replicas[1].port, "8080": f"127.0.0.1:{front}"}
        shipped = (harness.ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
        (tmp_path / "site.conf").write_text(
            re.sub("|".join(ports), lambda m: str(ports[m[0]]), shipped)
        )
        (tmp_path / "nginx.conf").write_text(
            MAIN % "".join(f"{t}_temp_path {t};" for t in TEMPORARY)
        )
        process = subprocess.Popen([nginx, "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"])
        stack.callback(process.wait)
        stack.callback(process.terminate)
        root = f"http://127.0.0.1:{front}/course"
        harness.wait_until_up(f"{root}/_stcore/health", process)
        yield root, {str(replica.port): replica for replica in replicas}


def replica_of(student):
    return next(c["value"] for c in student.context.cookies() if c["name"] == "rid_replica")


def test_students_spread_over_the_replicas_and_lose_nothing_when_one_stops(site, new_student):
    root, replicas = site
    first, second = new_student(root), new_student(root)
    first.cut_off = second.cut_off = True  # Streamlit also probes above the prefix, and gets 404
    page = first.open("your-data?nk=2")
    redirect = second.context.request.get(root, max_redirects=0)  # nginx itself adds the slash
    assert (redirect.status, redirect.headers.get("set-cookie")) == (301, None)
    for _ in replicas:  # a redirect that overflowed nginx's buffer would mark each as down
        with closing(HTTPConnection(urlsplit(root).netloc)) as client:
            client.request("GET", f"/course/checker/?identity={'A' * 30_000}")
            long = client.getresponse()
            assert (long.status, len(long.headers["location"]) // 1000) == (307, 30)
    second.open("rls?forgetting=0.9")
    assert second.drawn()["forgetting"] == 0.9
    assert {replica_of(first), replica_of(second)} == set(replicas)

    rows = "".join(f"{i % 7}.5,{i * i % 11}\n" for i in range(200_000))
    file = {"name": "bench.csv", "mimeType": "text/csv", "buffer": f"u,y\n{rows}".encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(first.control("last")).to_have_value("140000")
    replicas[replica_of(first)].process.kill()
    first.control("na").fill("3")
    assert first.drawn().items() >= {"nk": 2, "na": 3, "last": 140_000}.items()
    assert replica_of(first) == replica_of(second)
    with page.expect_download() as download:
        first.button("Python script").click()
    assert "bench.csv" in download.value.path().read_text()
