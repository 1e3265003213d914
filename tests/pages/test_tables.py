import gc
import threading

import pytest
from starlette.requests import Request

from pages.answers import tables
from pages.server import desks
from rid_core.tables.limits import MAX_MEGABYTES


def ramp(slope):
    text = "u,y\n" + "".join(f"{i % 7},{slope * (i % 7)}\n" for i in range(30))
    return tables.Source("key", "ramp.csv", (text[:11].encode(), text[11:].encode()))


def slope(visitor, version, packed=b""):
    answer = tables.answer(visitor, version, packed, {"structure": "fir", "nb": 1, "nk": 0})
    table = answer and next(panel for panel in answer["view"]["panels"] if "rows" in panel)
    return table and float(table["rows"][-1][1])


def test_a_worker_answers_only_from_that_visitors_latest_table():
    old, new = (tables.read("ann", ramp(n), {}) for n in (2, 3))
    assert slope("ann", new.version) == 3
    assert slope("bob", new.version) is None
    assert slope("ann", old.version) is None
    assert slope("ann", old.version, old.packed) == slope("ann", old.version) == 2


def test_a_worker_forgets_a_table_and_can_be_given_it_again(monkeypatch):
    monkeypatch.setattr(tables, "_KEPT_SECONDS", 0)
    reading = tables.read("cy", ramp(2), {})
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer) and thread.interval == 0:
            thread.join()
    assert slope("cy", reading.version) is None
    assert slope("cy", reading.version, reading.packed) == 2


def put(token, pieces, ending=None):
    body = {"type": "http.request", "more_body": True}
    messages = iter([*(body | {"body": p} for p in pieces), ending or {"type": "http.request"}])

    async def receive():
        return next(messages)

    scope = {"type": "http", "path_params": {"token": token}, "query_string": b"name=m%C3%A4t.csv"}
    # Not asyncio.run: Playwright may hold this thread's loop, and nothing here waits.
    with pytest.raises(StopIteration) as done:
        desks.receive(Request(scope, receive)).send(None)
    return done.value.value


def test_an_upload_that_fails_leaves_the_one_before():
    desk, megabyte = desks.Desk(), bytes(2**20)
    assert put(desk.token, [megabyte] * MAX_MEGABYTES).status_code == 204
    assert put(desk.token, [b"u,y\n", b"1,2\n"]).status_code == 204
    refusal = put(desk.token, [megabyte] * MAX_MEGABYTES + [b"0"])
    assert refusal.status_code == 413 and b"more than 50 MB" in refusal.body
    assert put(desk.token, [b"half"], {"type": "http.disconnect"}).status_code == 400
    assert (desk.upload.filename, b"".join(desk.upload.pieces)) == ("mät.csv", b"u,y\n1,2\n")


def test_a_token_opens_nothing_once_its_session_is_gone():
    token = desks.Desk().token
    gc.collect()
    assert put(token, [b"1"]).status_code == 404
