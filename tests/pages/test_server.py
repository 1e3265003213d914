"""A real server, with no browser."""

import asyncio
import gzip
import http.client
import io
import json
import os
import re
import shutil
import subprocess
import sys
from urllib.parse import urljoin

import numpy as np
import pandas as pd
import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus

from benchmarks import harness
from benchmarks.visitor import Visitor, header_of
from lessons import course


def get(server, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    return response.status, response.headers, response.read()


@pytest.mark.parametrize(
    ("path", "target"),
    [
        ("/rls/x", "/not-found?address=%2Frls%2Fx"),
        ("/RLS", "/not-found?address=%2FRLS"),
        ("/a%2Fb/c", "/not-found?address=%2Fa%2Fb%2Fc"),
        ("/rls/?noise=1", "/rls?noise=1"),
        ("/index.html", "/"),
    ],
)
def test_an_address_that_is_no_page_leads_to_one(server, path, target):
    location = get(server, path)[1]["location"]
    for stripped in ("", "/~/+"):  # a proxy may take a prefix off before the server sees it
        assert urljoin(f"http://host{stripped}{path}", location) == f"http://host{stripped}{target}"
    assert get(server, target)[0] == (404 if "not-found" in target else 200)


def test_an_address_that_looks_like_another_host_stays_on_ours(server):
    location = get(server, "//elsewhere.example")[1]["location"]
    assert location == "../not-found?address=%2F%2Felsewhere.example"


def test_a_host_that_looks_for_a_sign_of_life_finds_one(server):
    assert get(server, "/healthz")[::2] == (200, b"ok")


@pytest.mark.parametrize(
    "text",
    [
        '{"lane": 1e999}',
        '{"lane": 1, "id": NaN, "request": {}}',
        '{"lane": 1, "id": 1, "request": {"ask": "check", "x": %s}}' % ("[" * 600 + "]" * 600),
        "7",
    ],
    ids=["endless", "not a number", "nested", "no message"],
)
def test_a_message_that_no_page_sends_closes_the_channel_in_good_order(server, run, text):
    async def work():
        async with connect(f"ws://127.0.0.1:{server.port}/rid/channel", proxy=None) as channel:
            await channel.send(text)
            await asyncio.wait_for(channel.wait_closed(), 60)
            return channel.close_code

    assert run(work()) == 1008


def test_every_file_that_the_page_names_is_there_and_compressed(server):
    html = get(server, "/rls")[2].decode()
    paths = re.findall(r'(?:href|src|data-katex)="(?:\./)?([^"]+\.(?:js|css))"', html)
    assert len(paths) > 30
    for path in paths:
        _, headers, content = get(server, f"/{path}", **{"Accept-Encoding": "gzip"})
        assert gzip.decompress(content) == get(server, f"/{path}")[2]
        assert get(server, f"/{path}", **{"If-None-Match": headers["etag"]})[0] == 304


def test_a_labs_data_can_be_fetched_by_a_plain_link(server):
    table = pd.read_csv(io.BytesIO(get(server, "/rid/data/rls.csv?noise=1")[2]))
    expected = course.lesson("rls").lab.view(noise=1).facts["trace"].theta
    np.testing.assert_allclose(table[["theta_1", "theta_2"]], expected)
    assert get(server, "/rid/data/nothing.csv")[0] == 404


def test_a_burst_of_moves_ends_on_the_last_and_no_piece_is_sent_twice_running(server, run):
    async def work():
        visitor, answers = await Visitor.arriving(server, "notation"), []
        for serial in range(100, 150):
            move = {"ask": "lab", "lab": "coloured-noise", "address": {"noise": serial / 100}}
            await visitor.channel.send(json.dumps({"lane": 2, "id": serial, "request": move}))
        while not answers or answers[-1]["id"] < 149:
            answers += [h for h in [header_of(await visitor.channel.recv())] if "id" in h]
        await visitor.channel.send(json.dumps({"lane": 2, "id": 150, "request": move}))
        again = header_of(await visitor.channel.recv())
        await visitor.close()
        return answers, again

    answers, again = run(work())
    assert len(answers) < 50
    assert all(each["answer"]["settings"]["noise"] == each["id"] / 100 for each in answers)
    assert answers[0]["pieces"]
    assert (again["pieces"], again["answer"]) == ([], answers[-1]["answer"])


def test_a_file_belongs_to_its_connection(server, run):
    async def work():
        owner, other = [await Visitor.arriving(server, "your-data") for _ in range(2)]
        file = await owner.upload(b"u,y\n" + b"1,2\n3,5\n" * 20)
        assert "40 rows" in (await owner.ask(ask="table", file=file))["html"]
        with pytest.raises(RuntimeError, match="no longer has the file"):
            await other.ask(ask="table", file=file, held={"token": "", "content": ["1,2"]})
        await asyncio.gather(owner.close(), other.close())

    run(work())


def test_a_page_of_another_site_gets_no_channel(server, run):
    async def work():
        address = f"ws://127.0.0.1:{server.port}/rid/channel"
        await (await connect(address, origin=server.url, proxy=None)).close()
        with pytest.raises(InvalidStatus, match="403"):
            await connect(address, origin="http://elsewhere.example", proxy=None)

    run(work())


def test_with_watch_a_reload_shows_edits_and_a_broken_one_spares_the_rest(tmp_path, run):
    for name in ("lessons", "pages", ".streamlit"):
        shutil.copytree(harness.ROOT / name, tmp_path / name)
    shutil.copy(harness.ROOT / "app.py", tmp_path)
    lesson = tmp_path / "lessons" / "block_inverse"

    async def reloaded(server, slug="block-inverse"):
        get(server, f"/{slug}")
        visitor = await Visitor.arriving(server, "notation")
        try:
            return str([await visitor.ask(ask=ask, page=slug, lab=slug) for ask in ("page", "lab")])
        finally:
            await visitor.close()

    def edit(name, old, new):
        (lesson / name).write_text((lesson / name).read_text().replace(old, new, 1))

    command = [sys.executable, "app.py", "--watch", "--no-browser", "--port"]
    env = os.environ | {"PYTHONPATH": str(harness.ROOT)}
    with harness.serving(command, folder=tmp_path, env=env) as server:
        assert "Edited" not in run(reloaded(server))
        edit("lesson.toml", 'title = "', 'title = "Edited ')
        with (lesson / "lab.py").open("a") as file:
            file.write("LAB = Lab([*LAB.controls, SEED.but(name='x', label='Added')], LAB.run)\n")
        assert all(word in run(reloaded(server)) for word in ("Edited", "Added"))
        edit("lesson.toml", 'title = "', "title = ")
        with pytest.raises(RuntimeError, match="could not be worked out"):
            run(reloaded(server))
        assert "lemma" in run(reloaded(server, "inversion-lemma"))


def imported_by(script):
    code = f"{script}; import sys; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], cwd=harness.ROOT).split())


def test_the_server_imports_nothing_heavy():
    assert not imported_by("import app") & {b"numba", b"pandas", b"scipy", b"sympy"}


def test_without_numba_the_labs_need_only_numpy_and_say_why_they_are_slow():
    script = (
        "import sys; sys.modules['numba'] = None; from pages.answers import answer, contents; "
        "from lessons import course; [course.lab(slug) for slug in contents.lab_slugs()]; "
        "view = answer({'ask': 'lab', 'lab': 'dynamic-models'})['view']; "
        "assert 'Numba is not installed' in view['remarks'][-1]"
    )
    assert not imported_by(script) & {b"pandas", b"scipy", b"sympy", b"streamlit"}
