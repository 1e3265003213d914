import io

import numpy as np
import pandas as pd
import pytest

from pages.answers import answer
from pages.answers.your_data import cache
from pages.server.uploads import Upload
from rid_core import InputError
from rid_core.tables.limits import MAX_MEGABYTES

FIR = {"structure": "fir", "nb": 1, "nk": 0}


def ramp(slope, rows=30):
    text = "u,y\n" + "".join(f"{i % 7},{slope * (i % 7)}\n" for i in range(rows))
    return text[:11].encode(), text[11:].encode()


def ask(what, token, options=None, part=0, **held):
    request = {"ask": what, "file": {"name": "ramp.csv"}, "address": FIR, "options": options}
    return answer(request | {"part": part, "held": {"token": token, **held}})


def slope(found):
    table = next(panel for panel in found["view"]["panels"] if "rows" in panel)
    return float(table["rows"][-1][1])


def test_a_table_is_found_only_by_its_token_and_its_options():
    ask("table", "ann", content=ramp(2))
    assert slope(ask("model", "ann")) == 2
    assert ask("model", "bob")["missing"]
    assert ask("model", "ann", {"skip": "3"})["missing"]


@pytest.fixture
def wait(monkeypatch):
    """Lets seconds pass for an emptied cache."""
    clock = [0]
    monkeypatch.setattr(cache, "monotonic", lambda: clock[0])
    cache._kept.clear()

    def wait(seconds):
        clock[0] += seconds

    yield wait
    cache._kept.clear()


def test_each_use_of_a_table_starts_its_minute_again(wait):
    ask("table", "flo", content=ramp(2))
    for _ in range(3):
        wait(59)
        cache.sweep()
        assert slope(ask("model", "flo")) == 2


def test_with_no_sweep_as_in_a_browser_a_pause_loses_only_the_tables_not_in_use(wait):
    for token in ("earlier", "open"):
        ask("table", token, content=ramp(2))
    wait(600)
    assert slope(ask("model", "open")) == 2
    assert ask("model", "earlier")["missing"]


def test_the_longest_unused_of_forty_entries_makes_room(wait):
    for key in range(40):
        cache.keep(key, "table")
    cache.recall(0)
    cache.keep(40, "table")
    assert [key for key in range(41) if not cache.recall(key)] == [1]


def test_a_table_is_forgotten_after_a_minute_and_comes_back_without_being_read(wait):
    parsed = ask("table", "cy", content=ramp(3))["parsed"]
    wait(61)
    cache.sweep()
    assert ask("model", "cy")["missing"]
    assert slope(ask("model", "cy", parsed=parsed)) == 3


@pytest.mark.parametrize("typed", ["-1", "1.5", "two"])
def test_a_row_number_that_is_none_is_named(typed):
    assert "header row" in ask("table", "di", {"header": typed}, content=ramp(1))["problem"]


def test_a_trace_comes_in_parts_that_any_process_can_give():
    ask("table", "ed", content=ramp(2, rows=40_000))
    parts = []
    while not parts or parts[-1]["more"]:
        parts.append(ask("model-trace", "ed", part=len(parts)))
    table = pd.read_csv(io.BytesIO(b"".join(part["content"] for part in parts)))
    assert len(parts) > 3
    np.testing.assert_array_equal(table["row"], np.arange(1, 28_001))
    assert ask("model-trace", "ed", part=2) == parts[2]


def test_an_upload_has_a_limit_and_counts_only_when_it_is_whole():
    upload = Upload("1")
    for _ in range(MAX_MEGABYTES):
        assert not upload.is_named_in({"file": {"key": "1", "size": MAX_MEGABYTES * 2**20}})
        upload.add(bytes(2**20))
    assert upload.is_named_in({"file": {"key": "1", "size": MAX_MEGABYTES * 2**20}})
    with pytest.raises(InputError, match="more than 50 MB"):
        upload.add(b"0")
