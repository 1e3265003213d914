import csv
import io
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import rid_core as rid
from lessons import datasets
from lessons.kit import Choice, Slider, Text
from lessons.kit.numbers import thinned
from lessons.tools.your_data import exports, orders
from lessons.tools.your_data.controls import ESTIMATORS, STRUCTURES
from lessons.tools.your_data.step_model import ORDERS
from lessons.tools.your_data.workbench import Workbench
from pages.answers.packing import pack
from pages.answers.your_data.downloads import csv_pieces

TRUTH = rid.Model(a=[-1.2, 0.5], b=[1.0, 0.5], nk=3)
RECURSIVE = [name for name in STRUCTURES if name not in ORDERS]
HOSTILE = "=1+1'\"); import os #$x$ <b>{{7*7}}\\"


def record(samples=600, noise=0.1, model=TRUTH, kind="prbs"):
    u = rid.input_signal(kind, samples, seed=1)
    y = model.simulate(u, noise=noise, seed=1)
    return pd.DataFrame({"t": 0.5 * np.arange(samples), "u": u, "y": y})


def bench_of(frame):
    return Workbench(rid.read_table(frame.to_csv(index=False).encode()), "data.csv", {})


def analysed(frame, **changes):
    return bench_of(frame).lab().view(**changes).facts["analysis"]


def test_the_columns_roles_are_guessed():
    chosen = analysed(record()[["y", "t", "u"]]).signals.selection
    assert (chosen.output, chosen.inputs, chosen.time) == ("y", ("u",), "t")


def test_the_gas_furnace_gives_its_published_arx_values():
    bench = Workbench(rid.read_table(datasets.GAS_FURNACE.path), "", {})
    theta = bench.lab().view(last=296, na=3, nb=4, nk=3).facts["analysis"].run.theta
    expected = [-1.561768, 0.755535, -0.125072, -0.521274, 0.138349, -0.166269, 0.329822]
    np.testing.assert_allclose(theta, expected, atol=1e-6)


def test_a_regression_and_its_uncertainty_are_statsmodels():
    frame = record(200)
    analysis = analysed(frame, structure="regression", inputs="1,2", remove="nothing", last=150)
    peer = sm.OLS(frame["y"][:150], sm.add_constant(frame[["t", "u"]][:150])).fit()
    np.testing.assert_allclose(analysis.run.theta, peer.params)
    np.testing.assert_allclose(analysis.deviation[-1], peer.bse)


def test_armax_with_rls_is_els_also_when_the_record_is_taken_in_pieces():
    frame = record(9000, 0.5, rid.Model(a=[-0.8], b=[1], c=[0.7]))
    theta = analysed(
        frame, structure="armax", na=12, nb=12, method="rls", remove="nothing", last=9000
    ).run.theta
    whole = rid.ELS(na=12, nb=12, nc=1, p0=1e6).run(y=frame["y"], u=frame["u"])
    np.testing.assert_allclose(theta, whole.theta[-1], atol=1e-9)


@pytest.mark.parametrize("loss", ["absent rows", "blank rows", "empty cells"])
def test_a_gap_never_shifts_the_lags(loss):
    frame, lost = record(noise=0), [100, 101, 250]
    frame.loc[lost, {"blank rows": ["u", "y"], "empty cells": ["u"]}.get(loss, [])] = np.nan
    frame = frame.drop(lost) if loss == "absent rows" else frame[["u", "y"]]
    view = bench_of(frame).lab().view(nk=3, remove="nothing")
    np.testing.assert_allclose(view.facts["analysis"].run.theta, TRUTH.theta, atol=1e-9)
    assert "rows were skipped" in " ".join(view.remarks)
    assert ("sampling is uneven" in " ".join(view.remarks)) == (loss == "absent rows")


def test_held_out_rows_have_no_say_in_the_model():
    frame, changed = record(), record()
    changed.loc[420:, "y"] += 100
    for remove in ("mean", "trend"):
        first, second = (analysed(f, remove=remove, last=420).run.theta for f in (frame, changed))
        np.testing.assert_array_equal(first, second)


def test_the_true_orders_and_delay_are_suggested():
    found = orders.candidates(analysed(record(2000)).signals, "arx")
    assert orders.suggestion(found).settings == {"na": 2, "nb": 2, "nk": 3}


def test_two_rows_give_a_model_but_no_suggestion():
    assert orders.candidates(analysed(record(), structure="ar", na=1, last=2).signals, "ar") == []


def test_one_step_fit_flatters_a_wrong_model_and_the_free_run_does_not():
    fits = analysed(record(model=rid.Model(a=[-0.98], b=[1], nk=3)), na=1, nb=1, nk=40).fits
    assert fits["one step ahead"] == pytest.approx(fits["repeat the last value"], abs=5)
    assert fits["one step ahead"] > fits["free run"] + 40


@pytest.mark.parametrize(
    ("frame", "changes", "words"),
    [
        (record(kind="sine"), {"nb": 4, "method": "rls", "remove": "nothing"}, "too poor"),
        (record().assign(u=1.0), {"structure": "arx"}, "do not determine"),
        (record(100, model=rid.Model(a=[-1.05], b=[1])), {}, "unstable"),
        (record(), {"method": "lms", "step": 1}, "diverges"),
        (record(), {"na": 30, "nb": 21}, "the limit is 50"),
        (record(), {"last": 5}, "needs at least 6 rows"),
        (record(), {"last": 600}, "rows that it has seen"),
        (record(), {"inputs": ""}, "needs an input"),
    ],
)
def test_trouble_is_named_in_plain_words(frame, changes, words):
    view = bench_of(frame).lab().view(**{"inputs": "2"} | changes)
    assert words in " ".join([view.warning, *view.remarks])
    sound = bench_of(record()).lab().view()
    assert not (sound.warning or sound.remarks)


def test_a_long_record_is_thinned_with_its_spikes_but_estimated_in_full():
    frame = record(60_000)
    frame.loc[31_234, "y"] = 500
    analysis = analysed(frame, nk=3, remove="nothing", last=60_000, forgetting=0.99)
    rows = rid.arx(y=frame["y"], u=frame["u"], na=2, nb=2, nk=3)
    path = rid.SquareRootRLS(forgetting=0.99, p0=np.inf).run(rows.phi, rows.y).theta
    np.testing.assert_allclose(analysis.run.theta, path[-1])
    np.testing.assert_allclose(np.nanmax(analysis.run.highest, axis=0), np.nanmax(path, axis=0))
    x, y = thinned(analysis.signals.rows, analysis.signals.y)
    assert len(y) <= 2002
    assert (x[y.argmax()], y.max()) == (31_235, 500)


@pytest.mark.parametrize(
    "changes",
    [
        *({"structure": name, "inputs": "1,2", "method": "rls"} for name in RECURSIVE),
        *({"method": name, "forgetting": 0.99, "remove": "trend"} for name in ESTIMATORS),
        {"uneven": "resample", "structure": "oe"},
        {"inputs": "1,2", "each": "own", "nb_1": 1, "nk_2": 3},
        {"structure": "armax", "inputs": "", "first": 300, "last": 590},
        {"structure": "polynomial", "inputs": "", "degree": 3, "time": "none", "remove": "nothing"},
    ],
    ids=str,
)
def test_the_script_and_the_trace_reproduce_the_page(tmp_path, monkeypatch, capsys, changes):
    path = tmp_path / 'it\'s "here".csv'
    record().drop([50, 51]).rename(columns={"u": HOSTILE}).to_csv(path, index=False, sep=";")
    bench = Workbench(rid.read_table(path, separator=";"), path.name, {"separator": ";"})
    analysis = bench.lab().view(**changes).facts["analysis"]
    (tmp_path / "identify.py").write_text(exports.script(bench, analysis))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["identify.py"])
    np.testing.assert_allclose(runpy.run_path("identify.py")["theta"], analysis.run.theta)
    printed = capsys.readouterr().out
    assert all(f"{name}: {fit:.1f}%" in printed for name, fit in analysis.fits.items())

    text = b"".join(csv_pieces(exports.trace_columns(analysis))).decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    assert all(name[0].isalpha() for name in header)
    assert len(rows) == len(analysis.run.errors)
    np.testing.assert_allclose(np.double(rows[-1][-len(analysis.run.theta) :]), analysis.run.theta)


def test_settings_made_for_another_table_are_dropped_and_the_models_are_kept():
    bench = bench_of(record())
    assert bench.applicable({"table": "nile", "last": "70", "na": "3"}) == {"na": "3"}
    assert "last" in bench.applicable({"table": bench.identity, "last": "70"})


ODD = pd.DataFrame(
    {"a": [1.0] * 30, "b": [np.nan] * 25 + [1e200, 2, np.inf, -3, 0], "c": range(30)}
)
BENCHES = [
    *(Workbench(rid.read_table(dataset.path), "", {}) for dataset in datasets.ALL.values()),
    *map(bench_of, (record(1500).drop(range(7, 1500, 90)), ODD, ODD[:1], ODD[["c"]][:3])),
]


@settings(max_examples=400)
@given(st.sampled_from(BENCHES), st.data())
def test_any_settings_on_any_table_give_a_picture_and_words(bench, data):
    def values(control):
        if isinstance(control, Slider):
            small = (
                st.integers(control.low, min(control.high, 6))
                if control.whole and control.low < 6
                else st.nothing()
            )
            return small | st.sampled_from([control.default, control.low, control.high])
        if isinstance(control, Text):
            return st.sampled_from(["", "0.5", "2", "fast"])
        keys = st.sampled_from(list(control.options))
        return keys if isinstance(control, Choice) else st.sets(keys).map(",".join)

    chosen = data.draw(
        st.fixed_dictionaries({}, optional={c.name: values(c) for c in bench.controls})
    )
    try:
        view = bench.lab().view(**chosen)
    except rid.InputError as error:
        assert any(cause in str(error) for cause in ("after its end", "resample", "“fast”"))
        return
    pack(view.spec())
    assert view.panels
    assert view.warning or view.caption
