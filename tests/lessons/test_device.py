"""The C and the sketch of the page for one's own data."""

import re
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import rid_core as rid
from lessons import datasets
from lessons.tools.your_data import device, estimation
from lessons.tools.your_data.controls import ESTIMATORS
from pages.answers.tools import TOOLS, load
from tests.lessons.device import STRICT, Device, analysed, compile_in

QUIET = 1_000_000
RANDOM = np.random.default_rng(0)
NOISE = RANDOM.standard_normal(QUIET + 5000)
MOVES, OTHER = np.repeat(RANDOM.choice([-1.0, 1.0], (2, QUIET // 5 + 1000)), 5, axis=1)
U, W = MOVES[:400], OTHER[:400]
GAS = {"co2": datasets.GAS_FURNACE["co2"], "gas": datasets.GAS_FURNACE["gas_rate"]}
STAND_IN = Path(__file__).with_name("arduino_stand_in.h")


def plant(u):
    """Its gain is 1."""
    return lfilter([0, 0.15, 0.05], [1, -1.5, 0.7], u)


def stronger(factor, u, record=U):
    """The input as a plant with a changed gain feels it. The levels are still a state of rest."""
    return record.mean() + factor * (u - record.mean())


def with_gaps(values, *rows):
    return np.where(np.isin(np.arange(len(values)), rows), np.nan, values)


Y = plant(U) + 0.005 * NOISE[:400]
STEP = 50.0 * (np.arange(600) > 40)
HEATER = {"T": 21 + lfilter([0] * 90 + [0.007], [1, -0.99], STEP) + 0.02 * NOISE[:600], "Q": STEP}
SEVERAL = {"y": with_gaps(Y - 2 * plant(W), 50, 51, 300), "u": with_gaps(U, 200), "w": W}
RECORDS = {
    "gas furnace": (GAS, {"last": 207, "nk": 3}),
    "forgetting and a prior": (GAS, {"method": "rls", "p0": 1, "forgetting": 0.95, "first": 30}),
    "several inputs, gaps": (SEVERAL, {"forgetting": 0.98, "each": "own", "nb_3": 3, "nk_3": 0}),
    "ar": (GAS, {"structure": "ar", "na": 1, "remove": "nothing"}),
    "fir": (GAS, {"structure": "fir", "nb": 8, "method": "joseph"}),
    "small y, large u": ({"y": 1e-4 * Y + 2e-3, "u": 1e5 * U + 1e7}, {}),
    "large y, small u": ({"y": 1e5 * Y - 1e6, "u": 1e-4 * U}, {"forgetting": 0.9}),
    "step with a long delay": (HEATER, {"structure": "step1"}),
}


@pytest.mark.parametrize(
    ("name", "real"),
    [(name, "float") for name in RECORDS] + [(name, "double") for name in list(RECORDS)[:3]],
)
def test_the_c_follows_the_pages_trace(name, real, tmp_path):
    columns, settings = RECORDS[name]
    analysis, close = analysed(columns, **settings), 1e-4 if real == "float" else 1e-6
    signals, model = analysis.signals, analysis.structure
    (piece,) = estimation.pieces(signals, model, analysis.estimator, 10_000)
    found, spread = Device(analysis, tmp_path, real).replay(), np.nanstd(signals.measured, axis=0)
    units = np.repeat(spread, [model.na, *model.nb]) / spread[0]
    start = np.isfinite(piece.trace.theta).all(axis=1).argmax() + 2 * len(units)
    assert start < len(piece.y) / 3
    theta, predicted = found.theta[model.past :], found.predicted[model.past :]
    assert_allclose((theta * units)[start:], (piece.trace.theta * units)[start:], atol=close)
    errors = signals.measured[signals.fitted, 0][model.past :] - predicted
    assert_allclose(errors[start:], piece.trace.error[start:], atol=close * spread[0])
    complete = ~np.isnan(piece.phi.sum(axis=1) + piece.y)
    assert_array_equal(found.learning, np.r_[np.zeros(model.past), complete])
    a, *b, _ = np.split(analysis.run.theta, np.cumsum([model.na, *model.nb]))
    assert_allclose(found.gain[-1], [each.sum() / (1 + a.sum()) for each in b], rtol=20 * close)


@pytest.fixture(scope="module", params=[1, 0.95])
def exported(request, tmp_path_factory):
    """In units that are far from 1. The page's default is the first."""
    analysis = analysed({"y": 1e-4 * Y + 2e-3, "u": 1e5 * U + 1e6}, forgetting=request.param)
    return Device(analysis, tmp_path_factory.mktemp("device"), flags="-O2")


def raw(y, u):
    return 1e-4 * y + 2e-3, 1e5 * u + 1e6


def test_starting_from_the_page_is_the_same_as_having_run_its_record(exported):
    u = MOVES[400:600]
    later = raw(np.r_[np.nan, np.nan, 1.3 * plant(u)[2:]], u)
    exported.replay()
    continued = exported.run(*later).theta
    assert_allclose(exported.start(from_page=True).run(*later).theta, continued, rtol=0.01)
    assert_allclose(continued[0], exported.analysis.run.theta, rtol=1e-4)
    assert continued[-1, 2] > 1.05 * continued[0, 2]


@pytest.mark.parametrize(
    ("level", "noise", "resolution", "jitter", "from_page"),
    [
        (U.mean(), 0, 0, 0, False),
        (U.mean(), 0.005, 0, 0, False),
        (0.7, 0, 0, 0, True),
        (0.7, 0.005, 0, 0.003, True),
        (0.71, 0.005, 0.02, 0, False),
    ],
)
def test_it_survives_a_million_quiet_samples_and_then_follows_a_change(
    exported, level, noise, resolution, jitter, from_page
):
    before = U[: 0 if from_page else None]
    u, end = np.r_[before, np.full(QUIET, level), MOVES[:2500]], len(before) + QUIET
    y = plant(np.r_[u[:end], stronger(1.5, u[end:])]) + noise * NOISE[: len(u)]
    y = resolution * np.round(y / resolution) if resolution else y
    found = exported.start(from_page).run(*raw(y, u + jitter * NOISE[::-1][: len(u)]), every=100)
    last = end // 100 - 1
    assert np.isfinite(found.theta).all()
    assert_allclose(1e9 * found.gain[len(before) // 100 : last + 1], 1, rtol=0.05)
    assert_allclose(found.theta[last, :2], [-1.5, 0.7], atol=0.1)
    assert_allclose(1e9 * found.gain[-1], 1.5, rtol=0.03)


def test_an_input_may_rest_for_a_million_samples_while_another_moves(tmp_path):
    columns = {"y": Y - 2 * plant(W), "u": U, "w": W}
    running = Device(analysed(columns, forgetting=0.95), tmp_path, flags="-O2").start(True)
    for level, samples in ((W.mean(), QUIET), (0.7, 20_000)):
        u, w = MOVES[:samples], level + 0.003 * NOISE[::-1][:samples]
        y = with_gaps(plant(u - 2 * w) + 0.005 * NOISE[:samples], 0, 1)
        assert_allclose(running.run(y, u, w, every=1000).gain / [1, -2], 1, atol=0.15)
    y = plant(U - 2 * stronger(1.5, W, W))
    assert_allclose(running.run(y, U, W).gain[-1], [1, -3], rtol=0.01)


def test_an_input_that_moves_but_tells_too_little_does_not_wind_it_up(exported):
    u = (-1.0) ** np.arange(100_000) + U.mean()
    found = exported.start(from_page=True).run(*raw(plant(u), u))
    assert found.learning[2:].all()
    assert (np.abs(found.theta) < 2 * np.abs(exported.analysis.run.theta)).all()
    u = MOVES[:4000]
    assert_allclose(1e9 * exported.run(*raw(plant(stronger(2, u)), u)).gain[-1], 2, 0.02)


def test_orders_that_are_too_high_for_clean_data_learn_nothing_from_round_off(tmp_path):
    settings = {"method": "rls", "na": 5, "nb": 5, "remove": "nothing"}
    running = Device(analysed({"y": plant(U), "u": U}, **settings), tmp_path, flags="-O2")
    found = running.start(from_page=True).run(plant(MOVES[:200_000]), MOVES[:200_000], every=1000)
    assert_allclose(found.theta - running.analysis.run.theta, 0, atol=0.01)


@pytest.mark.parametrize("bad", [np.inf, -1e30])
def test_an_impossible_reading_is_a_missing_one(exported, bad):
    gaps = raw(with_gaps(Y, 100), with_gaps(U, 200))
    expected = exported.start().run(*gaps).theta
    assert_array_equal(exported.start().run(*np.nan_to_num(gaps, nan=bad)).theta, expected)


@pytest.mark.parametrize("compiler", ["gcc -std=c99", "g++ -std=c++11 -x c++"])
def test_the_program_in_the_top_comment_runs_whatever_the_names_are(compiler, tmp_path):
    names = ["*/ #error y /*", "T °C ??/", "Größe 温度\\"]
    analysis = analysed(dict(zip(names, SEVERAL.values(), strict=True)))
    text = device.c_header(analysis, "a*\\\n/\r#error b ??/\n\0\u202e.csv")
    assert text.isascii()
    assert '"T deg C __/"' in text
    program = textwrap.dedent(re.search(r"^ +#include <stdio.*?^ {7}}$", text, re.M | re.S)[0])
    (tmp_path / "arx.h").write_text(text)
    (tmp_path / "main.c").write_text(program)
    compile_in(tmp_path, f"{compiler} -O2 -pedantic -Wall -Wextra -Werror main.c -o main")
    rows = "\n".join(" ".join(map(str, row)) for row in analysis.signals.measured)
    printed = subprocess.check_output(tmp_path / "main", input=rows, text=True)
    assert float(printed.split()[-1]) == pytest.approx(1, abs=0.02)


def test_the_sketch_compiles_for_an_uno_and_states_its_ram(tmp_path):
    analysis = analysed({"y": Y, "*/ u \\": U}, nk=100, dt="0.5")
    text = device.sketch(analysis, "data.csv")
    assert device.c_header(analysis, "data.csv") in text
    assert "WARNING" not in text
    (tmp_path / "sketch.cpp").write_text(text + "int main() { setup(); for (;;) loop(); }\n")
    (tmp_path / "arx.h").write_text(device.c_header(analysis, "data.csv"))
    (tmp_path / "size.c").write_text('#include "arx.h"\narx_state s;\n')
    uno = "-mmcu=atmega328p -Os"
    compile_in(tmp_path, f"avr-gcc -std=c99 {uno} -pedantic -Wall -Wextra -Werror -c size.c")
    flags = f"-std=gnu++11 {uno} -Wall -Wextra -Werror -include {STAND_IN}"
    compile_in(tmp_path, f"avr-g++ {flags} sketch.cpp -o sketch.elf")
    sizes = subprocess.check_output(["avr-size", "sketch.elf"], cwd=tmp_path, text=True)
    flash, data, zeroed = map(int, sizes.splitlines()[1].split()[:3])
    stated = int(re.search(r"about\s+(\d+)\s+bytes", text)[1])
    assert data + zeroed == pytest.approx(stated, rel=0.1)
    assert flash < 16_000


def test_the_sketch_keeps_its_rate_across_the_overflow_of_micros_and_marks_a_gap(tmp_path):
    analysis = analysed(
        HEATER | {"T": HEATER["T"] + 0.3 * NOISE[-600:]}, structure="step1", dt="0.25"
    )
    block = analysis.signals.selection.block
    text = device.sketch(analysis, "data.csv")
    assert block > 1
    assert f"the mean of {block} readings" in " ".join(text.split())
    reads = ("return 1e-5f * ++calls;", "return 1;")
    for body in reads:
        text = text.replace("{\n    return NAN;", "{\n    " + body, 1)
    main = """int main() {
        microseconds = 0xFFFFFFFFu - 10000000u;
        setup();
        for (int i = 0; i < 100000; i++) {
            microseconds += i == 50000 ? 1000700 : 700;
            loop();
        }
        printf("%d %lu\\n", calls, missed);
    }"""
    (tmp_path / "sketch.cpp").write_text(f"static int calls;\n{text}\n{main}\n")
    flags = STRICT.replace("-Wdouble-promotion -Wconversion", "")
    compile_in(tmp_path, f"g++ -std=c++11 {flags} -include {STAND_IN} sketch.cpp -o sketch")
    *lines, last = subprocess.check_output(tmp_path / "sketch", text=True).splitlines()
    assert last == f"{71 * 4 - 3} 3"
    shown = [dict(pair.split(":") for pair in line.split(",")) for line in lines]
    assert float(shown[0]["y"]) == pytest.approx(1e-5 * (block + 1) / 2, rel=1e-3)
    assert float(shown[0]["gain_u"]) == pytest.approx(0.7, rel=0.02)
    assert "nan" in [each["y"].lstrip("-") for each in shown]


@pytest.mark.parametrize(
    ("ask", "name"), [("model-c", "arx.h"), ("model-sketch", "arx_sketch.ino")]
)
def test_the_page_hands_out_the_file_for_its_settings(ask, name):
    handler = load(TOOLS["your-data"].requests[ask].function)
    answer = handler({"example": "gas_furnace", "address": {"forgetting": "0.97"}})
    assert answer["name"] == name
    assert b"#define ARX_RECORD_FORGETTING 0.97\n" in answer["content"]


def test_the_files_warn_of_what_a_small_board_cannot_do():
    def words(columns, **settings):
        return " ".join(device.sketch(analysed(columns, **settings), "data.csv").split())

    assert "too much for an Arduino Uno" in words(GAS, na=12, nb=12)
    assert "Define ARX_DOUBLE" in words({"y": 1e5 + Y, "u": U})
    assert "need a faster board" in words(GAS, dt="0.0005")
    assert '#error "Your file gave no sample time' in words(GAS)


@pytest.mark.parametrize(
    ("columns", "settings", "advice"),
    [
        *(
            (GAS, {"structure": name}, "ARX, AR and FIR")
            for name in ("armax", "iv", "oe", "bj", "regression", "polynomial")
        ),
        *(
            (GAS, {"method": name}, "ordinary RLS")
            for name in ESTIMATORS
            if name not in ("exact", "rls", "information", "joseph", "square-root")
        ),
        (GAS, {"remove": "trend"}, "Remove the means"),
        (GAS, {"na": 50}, "Lower an order"),
        ({"y": Y, "u": U, "copy": U}, {}, "do not determine"),
        ({"y": 1e-15 * Y, "u": U}, {}, "Change its unit"),
    ],
)
def test_what_the_c_cannot_do_is_refused(columns, settings, advice):
    analysis = analysed(columns, **settings)
    assert advice in device.refusal(analysis)
    for write in (device.c_header, device.sketch):
        with pytest.raises(rid.InputError, match=advice):
            write(analysis, "data.csv")
