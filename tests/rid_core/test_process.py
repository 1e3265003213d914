"""Models in seconds: sampling a G(s), and fitting one with dead time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, signal

import rid_core as rid
from rid_core.dynamic.continuous import continuous
from rid_core.process.steps import find_steps

PLANTS = [
    ([2], [5, 1]),
    ([1, 3], [1, 0.4, 4]),
    ([1, 2, 3], [1, 2, 1]),
    ([1], [1, 0, 0]),
    ([1], [1, -1]),
    ([0, -1, 1], [0, 1, 3, 3, 1]),
    ([1e5], [1, 1e5 + 1, 1e5]),
]
T = np.arange(400.0)
STEP = 1.0 * (T >= 20)
NOISE = np.random.default_rng(0).normal(size=400)


def rise(tau, delay=0.0, t=T):
    return -np.expm1(-np.maximum(t - 20 - delay, 0) / tau)


@pytest.mark.parametrize(("num", "den"), PLANTS)
@pytest.mark.parametrize("delay", [0, 0.3, 0.04, 0.77])
def test_a_sampled_model_has_the_step_response_of_its_g_at_any_delay(num, den, delay):
    fine = np.arange(500) / 100
    exact = signal.step((np.trim_zeros(num, "f"), np.trim_zeros(den, "f")), T=fine)[1]
    exact = np.r_[np.zeros(round(100 * delay)), exact][:500:10]
    model = rid.Model.from_continuous(num, den, dt=0.1, delay=delay)
    assert_allclose(model.step_response(50), exact, rtol=1e-7, atol=1e-9)


def test_a_whole_delay_adds_no_coefficient_whatever_its_rounding():
    model = rid.Model.from_continuous([2], [5, 1], dt=0.1, delay=0.3)
    assert (len(model.b), model.nk) == (1, 4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"num": [1, 0, 0]}, "improper"),
        ({"den": [0]}, "den is zero"),
        ({"dt": 0}, "dt is 0"),
        ({"delay": -1}, "delay is -1"),
        ({"delay": 1e12}, "ten million"),
        ({"den": [1, -1e6]}, "overflows"),
        ({"num": [np.nan]}, "finite"),
    ],
)
def test_a_bad_g_is_refused_with_its_cause(changes, words):
    with pytest.raises(rid.InputError, match=words):
        rid.Model.from_continuous(**{"num": [1], "den": [1, 1], "dt": 1} | changes)


@settings(max_examples=40)
@given(st.sampled_from([*PLANTS[:2], ([1], [6, 5, 1]), ([3], [1, 2, 1])]), st.integers(0, 40))
def test_the_way_back_finds_g_and_its_delay(plant, tenths):
    model = rid.Model.from_continuous(*plant, dt=1, delay=tenths / 10)
    num, den, delay = continuous(model.a, model.b, model.nk)
    s = np.array([0.1j, 1j, 2j])
    expected = np.polyval(plant[0], s) / np.polyval(plant[1], s)
    if len(plant[0]) == 1:  # with a zero, two delays can give the same samples
        assert delay == pytest.approx(tenths / 10, abs=1e-5)
        assert_allclose(np.polyval(num, s) / np.polyval(den, s), expected, atol=1e-5)
    again = rid.Model.from_continuous(num, den, 1, delay)
    assert_allclose(again.step_response(12), model.step_response(12), atol=1e-5)


@pytest.mark.parametrize(
    ("poles", "expected"),
    [
        ([-0.5, -0.1], [10, 2]),
        ([0, -0.5, 1], [2]),
        ([0, 0, -2], [0.5]),
        ([-0.25 + 1j, -0.25 - 1j], [4, 4]),
        ([1j, -1j], []),
        ([], []),
    ],
)
def test_only_stable_poles_have_time_constants(poles, expected):
    model = rid.Model.from_continuous([1], np.atleast_1d(np.poly(poles)), dt=0.2)
    assert_allclose(model.time_constants(0.2), expected, rtol=1e-6)


@settings(max_examples=25)
@given(st.floats(2, 60), st.floats(0, 80), st.sampled_from([-1e-6, 0.7, 1e5]), st.floats(-1e3, 1e3))
def test_a_clean_step_gives_its_numbers_at_any_level_and_scale(tau, delay, gain, level):
    y = gain * (level + 3 * rise(tau, delay))
    fit = rid.fit_process(y=y, u=5 + 3 * STEP, dt=0.5)
    assert fit.gain == pytest.approx(gain, rel=1e-4)
    assert_allclose([*fit.time_constants, fit.dead_time], [tau / 2, delay / 2], atol=2e-3)
    simulated = fit.output_level + fit.model.simulate(5 + 3 * STEP - fit.input_level)
    assert_allclose(simulated, y, atol=1e-3 * abs(gain), rtol=0)


def test_the_fit_and_its_errors_are_scipys_for_white_noise():
    y = 7 + 2 * rise(30, 12.4) + 0.05 * NOISE
    best, covariance = optimize.curve_fit(
        lambda _, gain, tau, delay, level: level + gain * rise(tau, delay), T, y, [2, 30, 12.4, 7]
    )
    fit = rid.fit_process(y=y, u=STEP, dt=1)
    assert_allclose([fit.gain, *fit.time_constants, fit.dead_time], best[:3], rtol=1e-3)
    assert_allclose(fit.standard_errors, np.sqrt(np.diag(covariance))[:3], rtol=0.1)


@pytest.mark.filterwarnings("ignore::rid_core.AccuracyWarning")
def test_the_errors_hold_for_coloured_noise():
    scores = []
    for seed in range(40):
        noise = rid.Model(a=[-0.85]).simulate(samples=400, noise=0.01, seed=seed)
        fit = rid.fit_process(y=2 * rise(30, 12.4) + noise, u=STEP, dt=1)
        found = np.r_[fit.gain, fit.time_constants, fit.dead_time]
        scores.append((found - [2, 30, 12.4]) / fit.standard_errors)
    assert_allclose(np.sqrt(np.mean(np.square(scores), axis=0)), 1, atol=0.4)


@pytest.mark.parametrize("den", [[300, 40, 1], [100, 4, 1], [400, 40, 1], [4, 0.4, 1]])
def test_second_order_with_any_damping_and_input(den):
    u = np.r_[np.zeros(5), np.repeat([1, -1, 0.5, 2, 0], 79)]
    y = signal.lsim(([1.5], den), np.r_[np.zeros(7), u][:400], T, interp=False)[1]
    fit = rid.fit_process(y=y, u=u, dt=1, order=2)
    assert_allclose([fit.gain, fit.dead_time, *fit.denominator], [1.5, 7, *den], rtol=2e-3)


def test_gaps_uneven_times_and_a_start_in_motion():
    t = np.r_[T[:60], 60 + np.cumsum(np.resize([2.3, 7.1, 4], 60))]
    y = 2 * rise(30, 4, t)
    y[[0, 50, 70]] = np.nan
    fit = rid.fit_process(y=y, u=t >= 20, dt=1, times=t)
    assert_allclose([fit.gain, *fit.time_constants, fit.dead_time], [2, 30, 4], rtol=0.01)
    with pytest.warns(rid.AccuracyWarning, match="does not start at rest"):
        fit = rid.fit_process(y=2 * rise(30, 4) + np.exp(-T / 30), u=STEP, dt=1)
    assert_allclose([fit.gain, *fit.time_constants, fit.dead_time], [2, 30, 4], rtol=1e-3)


@pytest.mark.parametrize(
    ("rows", "value"),
    [([0], 85), ([10], 24), ([99, 100], 0), ([50, 300], -127), (np.s_[200:230], -9999)],
)
def test_a_sensors_faults_are_left_out_and_named(rows, value):
    y = 20 + 8 * rise(30, 4) + 0.02 * NOISE
    y[rows] = value
    with pytest.warns(rid.AccuracyWarning, match=f"the first is {value}"):
        fit = rid.fit_process(y=y, u=STEP, dt=1)
    assert_allclose([fit.gain, *fit.time_constants, fit.dead_time], [8, 30, 4], rtol=0.03)
    assert np.isnan(fit.residuals).sum() == np.size(y[rows])


@pytest.mark.parametrize("start", [1, 2, 20])
@pytest.mark.parametrize("tau", [0.3, 1, 3])
def test_a_fast_response_is_no_fault(start, tau):
    y = rise(tau, start - 20)
    for each in (y, y + 0.003 * NOISE, np.round(y, 2), y - rise(tau, 100)):
        assert not np.isnan(rid.records.without_spikes(each)).any()


def test_steps_with_different_gains_are_pointed_out():
    with pytest.warns(rid.AccuracyWarning, match="same gain"):
        rid.fit_process(y=rise(20) + 1.2 * rise(20, 180) + 0.005 * NOISE, u=STEP + (T >= 200), dt=1)


@pytest.mark.parametrize(("tau", "delay"), [(9000, 700.5), (4, 30.4)])
def test_a_long_record_of_a_slow_or_a_fast_plant(tau, delay):
    t = np.arange(-9000.0, 81_000)
    fit = rid.fit_process(y=rise(tau, delay, t), u=t >= 20, dt=1)
    assert_allclose([fit.gain, *fit.time_constants, fit.dead_time], [1, tau, delay], rtol=1e-3)


@pytest.mark.parametrize(
    ("y", "order", "unknown", "words"),
    [
        (NOISE, 1, [0, 1, 2], "no response"),
        (np.cumsum(STEP) + NOISE, 1, [0, 1], "integrator"),
        (rise(4000) + 1e-3 * NOISE, 1, [0, 1], "not begun to settle"),
        (rise(0.05, 3.2) + 0.01 * NOISE, 1, [1], "too fast"),
        (rise(30, 5) + 0.01 * NOISE, 2, [2], "no second time constant"),
        (STEP + rise(30) + 1e-3 * NOISE, 1, [1, 2], "jumps with the input"),
        (rise(30) + 3e-4 * T + 2e-3 * NOISE, 1, [], "seems to drift"),
        (2.5 * rise(30) - 1.5 * rise(8) + 2e-3 * NOISE, 1, [], "wrong way"),
        (rise(300) + 1e-3 * NOISE, 1, [], "extrapolated"),
    ],
)
def test_what_the_record_does_not_determine_has_an_infinite_error(y, order, unknown, words):
    with pytest.warns(rid.AccuracyWarning, match=words):
        fit = rid.fit_process(y=y, u=STEP, dt=1, order=order)
    assert list(np.flatnonzero(np.isinf(fit.standard_errors))) == unknown


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"u": np.ones(400)}, "no step"),
        ({"u": np.full(400, np.nan)}, "no step"),
        ({"y": np.ones(400)}, "never changes"),
        ({"y": np.full(400, np.nan)}, "at least 8"),
        ({"u": STEP[1:]}, "must be equal"),
        ({"order": 3}, "1 or 2"),
        ({"times": -T}, "forwards"),
    ],
)
def test_a_record_that_cannot_be_fitted_is_refused(changes, words):
    with pytest.raises(rid.InputError, match=words):
        rid.fit_process(**{"y": rise(9), "u": STEP, "dt": 1} | changes)


@pytest.mark.parametrize(
    ("u", "expected"),
    [
        (STEP, [20]),
        (STEP + 0.03 * NOISE, [20]),
        (np.clip(T - 19, 0, 4), [20]),
        (STEP - 0.4 * (T >= 200), [20, 200]),
        (NOISE * (T < 50), []),
        (NOISE, []),
        (T, []),
        (np.sin(T / 9), []),
        (rise(30), []),
        (rid.input_signal("prbs", 400), []),
    ],
)
def test_steps_are_told_from_other_inputs(u, expected):
    assert list(find_steps(u)) == expected
