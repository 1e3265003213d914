"""/your-data on step tests, and every structure in physical terms."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rid_core as rid
from lessons.kit.lab.view import Results
from lessons.tools.your_data import exports
from lessons.tools.your_data.clock import typed_seconds
from lessons.tools.your_data.workbench import Workbench

pytestmark = pytest.mark.filterwarnings("ignore::rid_core.AccuracyWarning")

LOGS = Path(__file__).with_name("logs")
KINDS = "gain", "time-constant", "dead-time"
K = np.arange(600)
NOISE = np.random.default_rng(0).normal(size=600)
PLANT = rid.Model.from_continuous([2], [5, 1], dt=0.5, delay=1.5)
STEP = 3.0 * (K >= 40)
PRBS = np.repeat(rid.input_signal("prbs", 150, seed=2), 4)


def text_of(columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def bench_of(columns, second=None):
    table = rid.read_table(columns if isinstance(columns, Path) else text_of(columns))
    return Workbench(
        table, "a.csv", {}, second=second and (rid.read_table(text_of(second)), "b.csv")
    )


def log(u=STEP, noise=0.02, plant=PLANT, clock="t"):
    return {clock: 0.5 * K, "u": 10 + u, "y": 20 + plant.simulate(u) + noise * NOISE}


def results(view):
    return next(panel for panel in view.panels if isinstance(panel, Results))


def numbers(view, kinds=KINDS):
    return [next(q.value for q in results(view).quantities if q.kind == kind) for kind in kinds]


def offers(view):
    return {k: v for panel in view.panels for k, v in getattr(panel, "offers", {}).items()}


def assert_reads(view, gain, tau, delay, dt):
    found = numbers(view)
    assert_allclose(found[:2], [gain, tau], rtol=0.06)
    assert abs(found[2] - delay) <= dt + 0.03 * tau


STEP_TESTS = [
    ("step_heater.csv", 0.5, 40, 6, 1),
    ("step_clean.csv", 2, 1.5, 0, 0.1),
    ("step_two_sensors.csv", 0.8, 120, 15, 2),
    ("step_down.csv", -1.2, 25, 3.5, 0.5),
]


@pytest.mark.parametrize("case", STEP_TESTS, ids=lambda case: case[0])
def test_a_step_test_reads_rightly_with_no_setting_touched(case):
    view = bench_of(LOGS / case[0]).lab().view()
    assert_reads(view, *case[1:])
    assert not view.spec()["remarks"] and "Nothing is held out" in view.caption
    recursion = view.facts["analysis"]
    plant = recursion.structure.plant(recursion.run.theta)
    found = plant.gain, plant.time_constants(recursion.signals.seconds)[0]
    assert_allclose(found, case[1:3], rtol=0.06)


def test_a_real_heater(reference_data):
    lab = bench_of(reference_data / "records" / "tclab_step-test-data.csv").lab()
    assert_reads(lab.view(), 0.698, 147, 17, 1)
    assert not lab.view().remarks
    assert numbers(lab.view(structure="arx", remove="mean", last=561))[0] is None


@pytest.mark.parametrize("name", [case[0] for case in STEP_TESTS])
@pytest.mark.parametrize("remove", ["mean", "start"])
def test_a_flat_tail_scores_nothing_and_suggested_orders_are_stable(name, remove):
    lab = bench_of(LOGS / name).lab()
    chosen = {"structure": "arx", "remove": remove, "last": round(0.7 * lab.settings().last)}
    view = lab.view(**chosen)
    assert "are flat" in " ".join(view.remarks) or "do not determine" in view.warning
    taken = lab.view(**chosen | offers(view)["Use these orders"]).facts["analysis"]
    assert taken.structure.plant(taken.run.theta).stable
    assert taken.fits["free run"] > 90


def test_a_pole_that_only_stands_in_for_the_level_is_never_suggested():
    lab = bench_of(log(PRBS + (K > 300), noise=0)).lab()
    taken = lab.view(**offers(lab.view())["Use these orders"]).facts["analysis"]
    assert taken.structure.plant(taken.run.theta).stable


def test_an_oscillation_opens_at_second_order_with_its_frequency_and_damping():
    plant = rid.Model.from_continuous([2], [25, 3, 1], dt=0.5, delay=4)
    view = bench_of(log(plant=plant)).lab().view()
    found = numbers(view, ("gain", "frequency", "damping", "dead-time"))
    assert_allclose(found, [2, 0.2, 0.3, 4], rtol=0.02)


def test_a_response_without_its_input_has_a_time_constant_and_no_gain():
    view = bench_of({"t": 0.5 * K, "y": log()["y"]}).lab().view()
    gain, *rest = numbers(view, ("gain", "change", "time-constant"))
    assert gain is None
    assert_allclose(rest, [6, 5], rtol=0.02)
    triggered = bench_of({"t": 0.5 * K - 20, "u": 0 * K + 13, "y": log()["y"]}).lab()
    assert_reads(triggered.view(size="3"), 2, 5, 1.5, 0.1)


def test_an_integrator_has_a_slope_and_no_gain():
    plant = rid.Model.from_continuous([0.3], [4, 1, 0], dt=0.5)
    lab = bench_of(log(STEP * (K < 200), plant=plant)).lab()
    gain, slope = numbers(lab.view(), ("gain", "slope"))
    assert gain is None and slope == pytest.approx(0.3, rel=0.02)
    assert results(lab.view()).quantities[3].value == pytest.approx(4, rel=0.05)
    assert numbers(lab.view(structure="fir", nb=20), ["gain"]) == [None]


def test_poles_that_only_describe_the_noise_are_not_printed():
    view = bench_of(log(PRBS, 0.1)).lab().view(na=5, nb=5, nk=4)
    assert [each.kind for each in results(view).quantities] == list(KINDS)


def test_several_inputs_get_numbers_only_from_a_model_that_suits_them():
    other = np.roll(PRBS, 77)
    y = PLANT.simulate(PRBS) - 0.5 * PLANT.simulate(other) + 0.3 * NOISE
    lab = bench_of({"t": 0.5 * K, "u1": PRBS, "u2": other, "y": y}).lab()
    assert numbers(lab.view(na=1, nb=1, nk=4)) == [None] * 3
    shown = results(lab.view(structure="oe", nf=1, nb=1, nk=4)).quantities
    assert_allclose([each.value for each in shown[:2]], [2, -1], rtol=0.1)


@pytest.mark.parametrize(
    "changes",
    [
        {"structure": "arx", "na": 1, "nb": 1, "nk": 4},
        {"structure": "arx", "na": 1, "nb": 5, "nk": 1},
        {"structure": "armax", "na": 1, "nb": 1, "nk": 4},
        {"structure": "iv", "na": 1, "nb": 1, "nk": 4},
        {"structure": "oe", "nf": 1, "nb": 1, "nk": 4},
        {"structure": "bj", "nf": 1, "nb": 1, "nk": 4},
        {"structure": "fir", "nb": 48, "nk": 1},
        {"structure": "step1"},
    ],
    ids=str,
)
def test_every_structure_gives_the_plant_in_seconds(changes):
    assert_reads(bench_of(log(PRBS)).lab().view(**changes), 2, 5, 1.5, 0.1)


@pytest.mark.parametrize(
    ("noise", "changes", "kind"),
    [
        (0.5, {"na": 1, "nb": 1, "nk": 4}, "time-constant"),
        (0.02, {"structure": "fir", "nb": 4, "nk": 4}, "gain"),
        (0.02, {"na": 1, "nb": 1, "nk": 1}, "dead-time"),
    ],
)
def test_a_biased_number_is_not_printed(noise, changes, kind):
    view = bench_of(log(PRBS, noise)).lab().view(**changes)
    assert numbers(view, [kind]) == [None] and not results(view).links


def test_the_errors_of_the_physical_numbers_hold_over_many_records():
    scores = []
    for seed in range(20):
        columns = {"t": 0.5 * K, "u": PRBS, "y": PLANT.simulate(PRBS, noise=0.1, seed=seed)}
        shown = results(bench_of(columns).lab().view(na=1, nb=1, nk=4, remove="nothing"))
        errors = [float(q.detail.split()[1].rstrip(",")) for q in shown.quantities[:2]]
        scores.append((np.array([q.value for q in shown.quantities[:2]]) - [2, 5]) / errors)
    assert_allclose(np.sqrt(np.mean(np.square(scores), axis=0)), 1, atol=0.4)


@pytest.mark.parametrize(
    ("clock", "changes", "seconds", "axis"),
    [
        ({"time (ms)": 500 * K}, {}, 0.5, "time (ms)"),
        ({"t [min]": 0.5 * K}, {}, 30, "time (min)"),
        ({"t": 0.5 * K}, {"unit": "h"}, 1800, "time (h)"),
        ({"t": 1.7e9 + 2 * K}, {}, 2, "time from the start (s)"),
        (
            {"when": pd.date_range("2031-03-01", periods=600, freq="2s")},
            {},
            2,
            "time from the start (s)",
        ),
        ({"Time": 46_000.5 + K / 43_200}, {}, 2, "time from the start (days)"),
        ({}, {"dt": "20 ms"}, 0.02, "time (s)"),
        ({"sample": K}, {"dt": "4"}, 4, "time (s)"),
        ({}, {}, 1, "row"),
    ],
)
def test_times_are_in_seconds_and_axes_in_the_files_own_time(clock, changes, seconds, axis):
    view = bench_of(clock | {"u": STEP, "y": log()["y"]}).lab().view(**changes)
    assert numbers(view)[1] == pytest.approx(10 * seconds, rel=0.02)
    assert results(view).quantities[1].unit == ("samples" if axis == "row" else "s")
    assert next(panel for panel in view.panels if panel.title == "Output").x == axis


def test_uneven_times_give_the_right_step_model_and_no_times_from_arx():
    kept = np.r_[0:150, 150:600:7, 599]
    t = np.cumsum(np.where(K < 100, 0.2, 0.5))[kept]
    y = 6 * -np.expm1(-np.maximum(t - t[40] - 1.5, 0) / 9)
    lab = bench_of({"t": t, "u": STEP[kept], "y": y}).lab()
    assert_reads(lab.view(), 2, 9, 1.5, 0.1)
    assert numbers(lab.view(structure="arx", na=1, nb=1))[1:] == [None, None]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("0,1", 0.1),
        ("1/50", 0.02),
        ("50 Hz", 0.02),
        ("Ts = 2 min", 120),
        ("5µs", 5e-6),
        (" ", None),
    ],
)
def test_a_sample_time_is_read_as_it_is_typed(text, seconds):
    assert typed_seconds(text) == pytest.approx(seconds)


@pytest.mark.parametrize("text", ["1,000", "0", "-1", "1/0", "5 MHz", "2 m", "__import__"])
def test_a_sample_time_with_no_reading_or_two_is_refused(text):
    with pytest.raises(rid.InputError, match="sample time"):
        typed_seconds(text)


def test_with_forgetting_the_gain_and_the_time_constant_are_tracked():
    later = rid.Model.from_continuous([4], [2, 1], dt=0.5, delay=1.5)
    y = np.where(K < 300, PLANT.simulate(PRBS), later.simulate(PRBS))
    lab = bench_of({"t": 0.5 * K, "u": PRBS, "y": y}).lab()
    view = lab.view(na=1, nb=1, nk=4, remove="nothing", last=600, forgetting=0.9)
    curves = [p.traces[0] for p in view.panels if p.title.startswith("Recursive estimate")]
    found = [np.interp([140, 290], curve["x"], curve["y"]) for curve in curves]
    assert_allclose(found, [[2, 4], [5, 2]], rtol=0.01)
    assert not [p for p in lab.view().panels if p.title.startswith("Recursive estimate")]


TRUE_ORDERS = {"na": 1, "nb": 1, "nk": 4}
OTHER = log(-PRBS[::-1])
PAIRS = {"uEst": PRBS, "uVal": OTHER["u"] - 10, "yEst": log(PRBS)["y"], "yVal": OTHER["y"]}


def test_a_second_record_validates_and_has_no_say_in_the_model():
    for bench, name in (
        (bench_of(PAIRS), "second pair"),
        (bench_of(log(PRBS), OTHER), "second file"),
    ):
        view = bench.lab().view(**TRUE_ORDERS)
        analysis, alone = view.facts["analysis"], bench.lab().view(check="rows", **TRUE_ORDERS)
        assert name in view.caption and analysis.fits["free run"] > 90
        assert_allclose(analysis.run.theta, alone.facts["analysis"].run.theta)
    wrong = bench_of(log(PRBS), OTHER | {"y": 40 - OTHER["y"]}).lab().view(**TRUE_ORDERS)
    assert wrong.facts["analysis"].fits["free run"] < 0


def test_a_second_step_test_starts_from_its_own_levels():
    again = log(-STEP / 2) | {"y": log(-STEP / 2)["y"] + 5}
    assert "on the second file: 9" in bench_of(log(), again).lab().view().caption


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (OTHER | {"t": 2 * K}, "sample time of 2 s"),
        (None, "no second file"),
        ({"y": NOISE}, "names"),
    ],
)
def test_a_second_record_that_cannot_serve_is_named(second, words):
    view = bench_of(log(PRBS), second).lab().view(check="file", last=420)
    assert words in " ".join(view.remarks) and "held-out rows" in view.caption


def test_a_links_settings_keep_their_meaning_on_a_step_test():
    bench = bench_of(log())

    def opened(*addresses):
        return bench.lab().settings(**bench.applicable(*addresses))

    stated = {"structure": "arx", "remove": "mean", "last": 420, "na": 1, "nb": 1, "nk": 4}
    s = opened({"table": bench.identity, **stated})
    data = rid.records.detrend(pd.DataFrame(log())[["y", "u"]], over=slice(420))[:420]
    rows = rid.arx(y=data[:, 0], u=data[:, 1], **TRUE_ORDERS)
    assert_allclose(bench.analysis(s).run.theta, np.linalg.lstsq(rows.phi, rows.y)[0])
    assert opened({"table": bench.identity, "na": 3}).structure == "arx"
    assert opened({"table": "nile", "na": 3}, {}, {"na": 3}).structure == "arx"
    assert opened({"table": "nile", "last": 70}, {}, {"last": 420}).last == 420
    assert opened({"table": "nile", "na": 3}).structure == "step1"


def test_a_structure_that_needs_an_input_does_not_follow_to_a_lone_signal():
    bench = bench_of({"y": NOISE})
    assert bench.applicable({"table": "x", "structure": "fir", "na": 3}) == {"na": 3}


UNEVEN = {key: np.delete(values, np.s_[300::2]) for key, values in log().items()}
UNEVEN["t"] = UNEVEN["t"] + np.maximum(0, np.arange(450) - 200) * 0.15


@pytest.mark.parametrize(
    ("columns", "second", "changes"),
    [
        (log(), None, {}),
        (log(noise=0.2), log(-STEP), {"structure": "step2"}),
        (log(noise=0.4), log(-STEP), {}),
        (UNEVEN, None, {}),
        (log() | {"y": np.where(K == 90, -127, log()["y"])}, log(-STEP), {}),
        (log(PRBS), OTHER, {}),
        (PAIRS, None, {"remove": "trend"}),
        (PAIRS, None, {"structure": "regression"}),
        (log(), None, {"structure": "oe", "nf": 1}),
    ],
)
def test_the_script_reproduces_the_page(tmp_path, monkeypatch, capsys, columns, second, changes):
    for name, each in (("a.csv", columns), ("b.csv", second or {})):
        (tmp_path / name).write_bytes(text_of(each))
    bench = bench_of(columns, second)
    analysis = bench.lab().view(**changes).facts["analysis"]
    (tmp_path / "identify.py").write_text(exports.script(bench, analysis))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["identify.py"])
    found, printed = runpy.run_path("identify.py"), capsys.readouterr().out
    assert_allclose(found["theta"], analysis.run.theta, rtol=1e-6)
    assert all(f"{name}: {fit:.1f}%" in printed for name, fit in analysis.fits.items())
    if analysis.step_model:
        ours, theirs = analysis.step_model.fit, found["fit"]
        assert_allclose([theirs.gain, theirs.dead_time], [ours.gain, ours.dead_time], rtol=1e-4)
        assert_allclose(theirs.time_constants[0], ours.time_constants[0], rtol=1e-4)


def test_a_line_of_units_gives_the_units_of_the_gain_and_of_the_time():
    names, rows = text_of(log()).split(b"\n", 1)
    view = Workbench(rid.read_table(names + b"\nmin,V,rpm\n" + rows), "", {}).lab().view()
    assert results(view).quantities[0].unit == "rpm/V"
    assert_reads(view, 2, 300, 90, 30)


@pytest.mark.parametrize(("start", "step", "assumed"), [(1234, 10, 10), (50_000, 50, 0.05)])
def test_a_clock_that_could_count_seconds_or_milliseconds_gets_a_question(start, step, assumed):
    lab = bench_of(log() | {"t": start + step * K}).lab()
    assert numbers(lab.view())[1] == pytest.approx(10 * assumed, rel=0.02)
    answered = lab.view(**offers(lab.view())["Milliseconds"])
    assert numbers(answered)[1] == pytest.approx(step / 100, rel=0.02) and not offers(answered)


def test_the_one_row_before_a_measured_step_is_no_outlier():
    step = 3.0 * (K > 0)
    assert not bench_of(log(step) | {"u": step + 0.005 * NOISE[::-1]}).lab().view().remarks
