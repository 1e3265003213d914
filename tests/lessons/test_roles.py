"""The roles of a table's columns come from the data, and a close call gets a question."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import rid_core as rid
from lessons import datasets
from lessons.tools.your_data.roles import roles
from lessons.tools.your_data.units import SECONDS, clock_unit, unit_of
from tests.lessons.made_up_logs import closed_loop, lag, log

LOGS = Path(__file__).with_name("logs")
U, W, E = np.random.default_rng(0).normal(size=(3, 400))
K = np.arange(400.0)
Y = lag(np.r_[0, U[:-1]], 5) + 0.01 * E


def named(table):
    found, names = roles(table), {str(i): name for i, name in enumerate(table, 1)}
    return names.get(found.time), [names[key] for key in found.inputs], names[found.output]


def nameless(table):
    return {f"column {i}": np.asarray(table[name]) for i, name in enumerate(table, 1)}


@pytest.mark.parametrize(
    ("file", "time", "inputs", "output"),
    [
        ("roles_heater.csv", "3", ["4"], "6"),
        ("roles_cycler.csv", "1", ["3"], "4"),
        ("roles_cycler_symbols.txt", "1", ["3"], "2"),
        ("roles_flag_last.csv", "1", ["2"], "3"),
        ("roles_scope_three_digits.csv", "1", ["2"], "3"),
        ("roles_millis_jitter.csv", "1", [], "2"),
        ("step_heater.csv", "1", ["2"], "3"),
        ("step_clean.csv", "1", ["2"], "3"),
        ("step_two_sensors.csv", "1", ["4"], "2"),
        ("step_down.csv", "1", ["3"], "2"),
    ],
)
def test_a_log_has_its_roles_with_and_without_its_names(file, time, inputs, output):
    table = rid.read_table(LOGS / file)
    for found in (roles(table), roles(nameless(table))):
        assert (found.time, found.inputs, found.output) == (time, inputs, output)
    assert not roles(table).doubt
    times = np.asarray(table[list(table)[int(time) - 1]])
    assert rid.records.sample_places(times)[-1] == len(times) - 1


@pytest.mark.parametrize(
    ("file", "time", "inputs", "output"),
    [
        ("dryer.dat", "none", ["1"], "2"),
        ("gas_furnace.csv", "none", ["1"], "2"),
        ("actuator.mat", "none", ["2"], "3"),
        ("tanque.csv", "none", ["1"], "3"),
        ("tclab_step-test-data.csv", "1", ["4"], "2"),
        ("slfr_swept1-0-10hz.txt", "1", ["3"], "5"),
        ("labview_short.lvm", "none", ["1"], "2"),
        ("digilent_LmRmTestShort.csv", "1", [], "2"),
        ("tek_AmpInputVoltage.CSV", "1", [], "2"),
    ],
)
def test_the_real_records(reference_data, file, time, inputs, output):
    found = roles(rid.read_table(reference_data / "records" / file))
    assert (found.time, found.inputs, found.output) == (time, inputs, output)
    assert bool(found.doubt) == file.startswith("slfr")  # a closed loop, with two sensors
    if file == "tanque.csv":
        assert (found.validation, found.sample_time) == (("4", ["2"]), 4)


def test_the_shipped_examples():
    assert {name: named(rid.read_table(each.path)) for name, each in datasets.ALL.items()} == {
        "gas_furnace": (None, ["gas_rate"], "co2"),
        "nile": ("year", [], "flow"),
        "co2": ("year", [], "co2"),
        "sunspots": ("year", [], "sunspots"),
        "longley": ("year", ["employed"], "population"),
    }


def test_made_up_logs_are_seldom_wrong_without_a_question():
    verdicts = Counter(each.verdict(roles(each.table)) for each in map(log, range(5000, 5180)))
    assert verdicts["wrong"] <= 2 and verdicts["right"] >= 140


def test_the_runs_of_a_file_are_never_mixed():
    found = roles(rid.read_table(LOGS / "roles_several_runs.mat"))
    assert (found.time, found.inputs, found.output) == ("3", ["2"], "1")
    assert found.validation == ("4", ["5"])


@pytest.mark.parametrize(
    "names",
    ["uEst yEst uVal yVal", "u y u_test y_test", "ue ye uv yv", "run1_a run1_b run2_a run2_b"],
)
def test_a_second_record_serves_for_validation(names):
    found = roles(dict(zip(names.split(), (U, Y, W, lag(W, 5)), strict=True)))
    assert (found.output, found.inputs, found.validation) == ("2", ["1"], ("4", ["3"]))


@pytest.mark.parametrize("names", ["SP PV OP", "Setpoint Level Valve", "a b c"])
def test_the_plant_of_a_closed_loop_starts_at_the_controllers_output(names):
    for seed in range(4):
        loop = closed_loop(np.random.default_rng(seed), 400, 0.01)
        found = roles(dict(zip([*names.split(), "e"], loop.values(), strict=False)))
        assert (found.output, found.inputs) == ("2", ["3"])


def test_an_on_off_heater_is_an_input_and_an_alarm_is_not():
    heater = K // 45 % 2
    y = 20 + 9 * lag(np.r_[0, heater[:-1]], 20) + 0.05 * E
    assert named({"a": 1.0 * (y > 26), "b": y, "c": heater}) == (None, ["c"], "b")


@pytest.mark.parametrize("table", [{"a": U, "b": 2 * U + 0.1 * E}, {"a": U, "b": W}])
def test_a_close_call_gets_a_question_and_the_other_reading(table):
    found = roles(table)
    assert "“a”" in found.doubt and found.doubt.endswith("?")
    assert (found.inputs[0], [found.output]) in found.alternatives


def test_two_sensors_after_a_step_that_is_not_in_the_record_have_no_input():
    warm = lag(np.ones(400), 70)
    found = roles(
        {"Q": 0 * K + 50, "T2": 21 + 8 * lag(warm, 60) + U / 10, "T1": 21 + 30 * warm + E / 10}
    )
    assert (found.output, found.inputs) == ("3", []) and found.doubt


def test_a_motors_current_is_not_taken_for_its_output_without_a_question():
    volts = 12.0 * (K > 50)
    speed = lag(np.r_[0, volts[:-1]], 40)
    found = roles(
        {"PWM": 20 * volts, "Current": volts - 0.9 * speed + U / 30, "RPM": 200 * speed + E}
    )
    assert ("3", ["1"]) in [(found.output, found.inputs), *found.alternatives]


def test_a_single_late_step_in_a_million_rows_is_found():
    rows = np.arange(1e6)
    u = 1.0 * (rows >= 999_000)
    y = lag(u, 100) + 0.01 * np.resize(E[:397], len(u))
    assert named({"a": y, "b": rows / 10, "c": u}) == ("b", ["c"], "a")


def test_the_plant_is_found_among_200_columns():
    noise = np.random.default_rng(1).normal(size=(200, 400))
    table = {f"c{i}": each for i, each in enumerate(noise)} | {"c150": U, "c70": Y}
    assert named(table) == (None, ["c150"], "c70")


@pytest.mark.parametrize(
    ("name", "value", "seconds"),
    [("Ts", 4, 4), ("dt (ms)", 20, 0.02), ("Fs", 200, 0.005), ("Ts (C)", 60, None), ("K", 4, None)],
)
def test_a_column_may_state_the_sample_time(name, value, seconds):
    table = {"u": U, "y": Y, name: np.full(400, float(value))}
    assert roles(table).sample_time == seconds
    assert roles(table | {"t": K}).sample_time is None


def test_any_table_has_roles():
    rng = np.random.default_rng(0)
    kinds = [U, Y, K, K // 50, K > 0, 0 * K, 1e300 * U, 1e-320 * U, 1e305 * K, 1e16 + K, K * np.nan]
    kinds += [np.where(U > 1, np.inf, W), np.where(K < 3, U, np.nan), np.where(K < 390, np.nan, K)]
    kinds = [each.astype(float) for each in kinds] + [K.astype(str), K.astype("datetime64[s]")]
    for _ in range(150):
        rows, names = rng.choice([1, 2, 5, 20, 21, 70, 400]), ["t", "u", "y", "SP", "a", "Ts", "("]
        picked = rng.choice(names, rng.integers(1, 7), replace=False)
        table = {str(name): kinds[rng.integers(len(kinds))][:rows] for name in picked}
        found = roles(table)
        assert found.output in found.signals or not found.signals
        assert set(found.inputs) <= found.signals.keys() - {found.output}
        assert found.time in ("none", *found.clocks)
        assert bool(found.doubt) == bool(found.alternatives)


def test_the_unit_that_a_name_states():
    units = {"Temperature (C)": "C", "U[V]": "V", "speed_rpm": "rpm", "level / m": "m"}
    units |= {"time in s": "s", "gyro[0] (deg/s)": "deg/s", "voltage_V": "V", "flow l/min": "l/min"}
    units |= dict.fromkeys(["rcCommand[0]", "trial(1).t", "y(t)", "phase_A", "T_min", "u (2)"], "")
    assert {name: unit_of(name) for name in units} == units


@pytest.mark.parametrize(
    ("name", "values", "unit", "sure"),
    [
        ("Clock(ms)", K, "ms", True),
        ("time_s", K, "s", True),
        ("millis", K, "ms", True),
        ("Zeit [min]", K, "min", True),
        ("Year", 1900 + K, "yr", True),
        ("x-axis (second)", K, "s", True),
        ("when", K.astype("datetime64[m]"), "s", True),
        ("stamp", 1.7e9 + K, "s", True),
        ("stamp", 1.7e12 + 20 * K, "ms", True),
        ("Sample", K, "samples", True),
        ("Time", K, "s", False),
        ("column 1", 50_000 + 50 * K + (U > 1), "ms", False),
    ],
)
def test_the_unit_of_a_clock(name, values, unit, sure):
    assert clock_unit(name, values) == (unit, sure)
    assert unit in (*SECONDS, "samples")
