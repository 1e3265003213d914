"""The page for one's own data, on records as benches give them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from scipy.signal import lfilter

import rid_core as rid
from lessons import datasets
from lessons.tools.your_data.workbench import Workbench

U, W, E = np.random.default_rng(0).normal(size=(3, 2000))
T = np.arange(2000)
PLANT = rid.Model(a=[-0.9], b=[1])
Y = PLANT.simulate(U, noise=0.1)


def viewed(columns, **settings):
    table = rid.read_table(pd.DataFrame(columns).to_csv(index=False).encode())
    view = Workbench(table, "data.csv", {}).lab().view(**settings)
    return view.facts["analysis"], " ".join(view.spec()["remarks"]), view


@pytest.mark.parametrize(
    ("columns", "output", "inputs", "time"),
    [
        ({"t": T, "speed": Y, "u": U}, "speed", ("u",), "t"),
        ({"level": Y, "u1": U, "u2": W}, "level", ("u1", "u2"), None),
        ({"flow": Y, "Valve u (V)": U}, "flow", ("Valve u (V)",), None),
        ({"T": 20 - 9 * np.expm1(-T / 300), "u": U}, "T", ("u",), None),
        ({"T (s)": T / 10, "a": U, "b": Y}, "b", ("a",), "T (s)"),
        ({"index": T, "time in s": T / 8, "a": U, "b": Y}, "b", ("a",), "time in s"),
        ({"clock": T // 25, "a": U, "b": Y}, "b", ("a",), "clock"),
        ({"clock": np.round(T * 0.0125, 2), "a": U, "b": Y}, "b", ("a",), "clock"),
        ({"a": U, "b": Y, "Time": np.round(T / 300, 2)}, "b", ("a",), "Time"),
    ],
)
def test_the_columns_roles_are_guessed(columns, output, inputs, time):
    analysis, remarks, _ = viewed(columns)
    chosen = analysis.signals.selection
    assert (chosen.output, chosen.inputs, chosen.time) == (output, inputs, time)
    assert not analysis.signals.filled and "uneven" not in remarks


@pytest.mark.parametrize("lowest", [0.002, 0.02, 0.2])
def test_a_multisine_is_rich_however_slow_and_one_sine_is_not(lowest):
    waves = np.sin(np.outer(lowest * np.arange(1, 11), T).T + W[:10]).T
    for u, poor in ((waves.sum(axis=0), False), (waves[-1], True)):
        remarks = viewed({"u": u, "y": PLANT.simulate(u, noise=0.1)}, na=3, nb=3, method="rls")[1]
        assert ("too poor" in remarks) == poor
        assert "closed loop" not in remarks


def test_each_input_may_have_its_own_order_and_delay():
    truth = rid.Model(a=[-0.5], b=[[1, 0.5], [2]], nk=[1, 7])
    columns = {"u1": U, "u2": W, "y": truth.simulate(np.column_stack([U, W]))}
    own = {"each": "own", "nb_2": 1, "nk_2": 7}
    assert_allclose(viewed(columns, na=1, remove="nothing", **own)[0].run.theta, truth.theta)


def test_resampling_finds_the_plant_behind_uneven_times():
    fine = np.arange(40_000) / 20
    u = np.sin(np.outer([0.03, 0.1, 0.2], fine)).sum(axis=0)
    y, kept = lfilter([0, 0.005], [1, -0.995], u), np.cumsum(12 + T * 7919 % 17)[:1900]
    columns = {"t": fine[kept], "u": u[kept], "y": y[kept]}
    assert "try resampling" in viewed(columns)[1]
    analysis, remarks, _ = viewed(columns, uneven="resample", na=1, nk=0, remove="nothing")
    assert_allclose(analysis.run.theta[0], -(0.995**20), atol=0.002)
    assert "resampled in steps of 1," in remarks


def test_resampling_makes_nothing_up_inside_a_gap():
    even = rid.records.resample([0, 1, 2, 4, 4, 20], [0, 1, 2, 4, 5, 20])[:, 0]
    assert_allclose(even, [0, 1, 2, 3, 4, 4, *[np.nan] * 14, 20])


def test_the_librarys_warnings_are_shown_by_row():
    small = {"u": 1e-6 * U, "y": 1e-6 * Y}
    assert "p0 outweighs the data" in viewed(small, method="rls")[1]
    assert not viewed(small)[1]
    u = np.where(T < 200, U, 0)
    remarks = viewed(
        {"u": u, "y": PLANT.simulate(u, noise=0.1)}, forgetting=0.98, remove="nothing"
    )[1]
    assert 700 < int(remarks.partition("wound up by row ")[2].partition(":")[0]) < 850


@pytest.mark.parametrize("unit", [1, 1e-5])
@pytest.mark.parametrize(("structure", "truth"), [("iv", [-0.9, 1]), ("oe", [1, -0.9])])
def test_the_bias_free_structures_and_their_standard_errors_over_many_records(
    structure, truth, unit
):
    found = []
    for seed in range(12):
        y = rid.Model(a=[-0.9], b=[1], c=[-0.9]).simulate(U, noise=1, seed=seed)
        analysis, remarks, _ = viewed(
            {"u": U, "y": unit * y}, structure=structure, na=1, nb=1, nf=1
        )
        scale = np.where(np.equal(truth, 1), unit, 1)
        found.append([analysis.run.theta / scale - truth, analysis.deviation[-1] / scale])
        assert not remarks
    misses, claimed = np.transpose(found, (1, 0, 2))
    ratio = np.sqrt((misses**2).mean(axis=0)) / claimed.mean(axis=0)
    assert ((ratio > 0.5) & (ratio < 1.6)).all()


def test_box_and_jenkins_own_model_of_the_gas_furnace():
    table = rid.read_table(datasets.GAS_FURNACE.path)
    orders = {"nb": 3, "nk": 3, "nf": 1, "nc": 1, "nd": 2}
    analysis = (
        Workbench(table, "", {}).lab().view(structure="bj", last=296, **orders).facts["analysis"]
    )
    y, u = analysis.signals.y, analysis.signals.u[:, 0]

    def errors(x):
        return lfilter([1, *x[4:6]], [1, x[3]], y - lfilter([0, 0, 0, *x[:3]], [1, x[6]], u))[5:]

    best = least_squares(errors, [-0.53, -0.37, -0.51, 0, -1.53, 0.63, -0.57]).x
    assert (np.abs(analysis.run.theta - best) < 1.5 * analysis.deviation[-1]).all()


def test_the_gains_band_holds_the_truth_and_narrows_with_less_noise():
    def band(noise):
        view = viewed({"u": U, "y": PLANT.simulate(U, noise=noise, seed=3)}, na=1, nb=1)[2]
        outline, line = next(p for p in view.panels if p.title.startswith("Gain")).traces
        return line["x"], *np.split(outline["y"], 2)

    omega, low, high = band(1)
    truth = np.abs(PLANT.frequency_response(omega))
    assert np.mean((low < truth) & (truth < high[::-1])) > 0.9
    _, lower, higher = band(0.1)
    assert (higher[::-1] / lower < high[::-1] / low).all()


@pytest.mark.parametrize("reference", [0, 0.3, 1])
@pytest.mark.parametrize(
    "controller", [rid.Controller(S=0.4), rid.Controller([1, -1, 0], 0.02, 0.02)]
)
def test_a_closed_loop_is_noticed(controller, reference):
    loop = rid.closed_loop(PLANT, controller, reference * W, noise=0.5)
    assert "closed loop" in viewed({"u": loop.u, "y": loop.y}, method="rls")[1]


@pytest.mark.parametrize("kind", ["step", "two-sines", "prbs", "white", "coloured", "square"])
@pytest.mark.parametrize("noise", [0, 0.5])
def test_an_open_loop_is_not(kind, noise):
    u = np.sign(np.sin(T / 13)) if kind == "square" else rid.input_signal(kind, 2000) * (T > 50)
    y = rid.Model(a=[-1.5, 0.7], b=[1, 0.5], c=[0.8], nk=4).simulate(u, noise=noise)
    assert "closed loop" not in viewed({"u": u, "y": y}, method="rls")[1]


@pytest.mark.parametrize(("rows", "said"), [([333], "rest."), ([333, 334, 335, 900], "4 such")])
def test_a_loggers_code_for_no_value_is_named_and_can_be_listed_as_missing(rows, said):
    columns = {"u": U, "y": np.where(np.isin(T, rows), -9999, Y)}
    remarks = viewed(columns)[1]
    assert "In “y”, -9999 in row 334" in remarks and said in remarks
    table = rid.read_table(pd.DataFrame(columns).to_csv(index=False).encode(), missing=["-9999"])
    assert list(np.flatnonzero(table["y"].isna())) == rows


def test_a_pulse_and_its_response_are_not_wild():
    pulse = 1.0 * (T == 100)
    response = rid.Model(a=[-0.5], b=[1]).simulate(pulse) + 1e-4 * E
    assert "far from" not in viewed({"u": pulse, "y": response})[1]
