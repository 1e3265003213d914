"""Round-off that would leave a wrong number: the result is right, or a warning names a cure."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import rid_core as rid

RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(1800, 3))
Y = PHI @ [1, 2, 3] + 0.1 * RANDOM.normal(size=1800)
READINGS = np.array([5.0, 3, 4, 4, 6, 2])
LOPSIDED = """
    g = P*phi
    K = g/(lambda + phi'*g)
    theta_hat(t) = theta_hat + K*(y - phi'*theta_hat)
    P(t) = (P - K*g')/lambda
"""


def rule(text, name="P"):
    return rid.Rule(text.replace("P", name), {name: 100}, {"lambda": 0.98})


@pytest.mark.parametrize("name", ["P", "S"])
@pytest.mark.parametrize("samples", [1800, 9000])
def test_a_rule_whose_matrix_loses_its_symmetry_says_so_and_the_cure_works(name, samples):
    phi, y = np.resize(PHI, (samples, 3)), np.resize(Y, samples)
    (warning,) = rule(LOPSIDED, name).run(phi, y).warnings
    assert warning.startswith(f"{name} has lost its symmetry") and "(M + M')/2" in warning
    cured = rule(LOPSIDED.replace("P(t) =", "M =") + "P(t) = (M + M')/2", name).run(phi, y)
    assert not cured.warnings
    assert_allclose(cured.theta[-1], [1, 2, 3], atol=0.1)


def test_a_matrix_that_the_algebra_makes_asymmetric_is_left_alone():
    instrumental = """
        z = sign(phi)
        K = P*z/(lambda + phi'*P*z)
        theta_hat(t) = theta_hat + K*(y - phi'*theta_hat)
        P(t) = (P - K*phi'*P)/lambda
    """
    assert not rule(instrumental).run(PHI, Y).warnings


@pytest.mark.parametrize("size", [1e8, 1e10, 3.7e12, 1e15])
@pytest.mark.parametrize("estimator", [rid.RLS(), rid.DirectionalRLS(), rule(LOPSIDED)])
def test_a_p_that_rounds_to_zero_is_reported(estimator, size):
    trace = estimator.run(np.full(60, size), size * np.tile(READINGS, 10))
    assert "Round-off" in "".join(trace.warnings) or abs(trace.theta[-1, 0] - 4) < 0.1


def test_the_state_filter_takes_a_sensor_far_more_precise_than_its_prior():
    kalman = rid.StateKalman(A=1, B=0, C=1, noise_variance=1e-18)
    assert_allclose(kalman.run(y=1e-9 * READINGS).theta[-1], 4e-9)
    time = np.arange(30.0)
    y = 1e-9 * (2 + 3 * time + RANDOM.normal(size=30))
    moving = rid.StateKalman(A=[[1, 1], [0, 1]], C=[1, 0], noise_variance=1e-18)
    slope, level = np.polyfit(time - time[-1], y, 1)
    first = moving.run(y=y[:1])
    assert_allclose(moving.run(y=y[1:], start=first.state).theta[-1], [level, slope], rtol=1e-7)


def test_the_state_filter_takes_no_input_and_a_constant_one():
    settings = {"A": [[0.9, 1], [0, 0.5]], "C": [1, 0], "drift": 0.1}
    forced = rid.StateKalman(**settings, B=[[0, 1], [1, 2]])
    unforced = rid.StateKalman(**settings, B=None)
    assert_allclose(unforced.run(y=READINGS).theta, forced.run(y=READINGS).theta)
    for constant in (2, [2, 3]):
        whole = np.ones((6, 2)) * constant
        assert_allclose(*(forced.run(y=READINGS, u=u).theta for u in (constant, whole)))
    with pytest.raises(rid.InputError, match="B is not"):
        unforced.run(y=READINGS, u=1)


def test_a_state_of_the_state_filter_that_holds_no_factors_resumes():
    kalman = rid.StateKalman(A=0.9, C=1, drift=0.1)
    state = kalman.run(y=READINGS[:3]).state
    older = rid.State(state.theta, state.P, "state space", state._memory[:2], _ledger=state._ledger)
    resumed = kalman.run(y=READINGS[3:], start=rid.State.from_json(older.to_json()))
    assert_allclose(resumed.theta, kalman.run(y=READINGS).theta[3:])


@pytest.mark.parametrize("form", [rid.RLS, rid.JosephRLS, rid.InformationRLS, rid.SquareRootRLS])
@pytest.mark.parametrize(("step", "noise"), [(3, 0), (3, 0.5), (0.5, 0.05)])
def test_updates_that_single_precision_loses_are_reported(form, step, noise):
    level = step * (np.arange(6000) >= 3000) + noise * np.random.default_rng(1).normal(size=6000)
    ones, y = np.ones(6000), 101325 + level
    single = form(forgetting=0.999, theta0=[101325], precision="single")
    assert "updates are lost" in single.run(ones, y).warnings[0]
    centred = form(forgetting=0.999, precision="single").run(ones, level)
    assert not centred.warnings
    assert_allclose(centred.theta[-1], 0.95 * step, rtol=0.02)


def test_a_stream_of_single_samples_hears_of_lost_updates_too():
    estimator = rid.RLS(forgetting=0.999, theta0=[101325], precision="single")
    state = estimator.run(np.ones(3000), np.full(3000, 101325)).state
    with pytest.warns(rid.AccuracyWarning, match="updates are lost"):
        for _ in range(100):
            state = estimator.step(state, [1], 101328)


def test_a_warning_names_only_cures_that_take_the_data():
    small = 1e-4 * (PHI + 1j * PHI[::-1])
    still = np.r_[1e4 * small[:50], np.ones((1500, 3))]
    u = 1e-4 * PHI[:, 0]
    traces = [
        rid.RLS().run(small, small @ [1, 2, 3]),
        rid.RLS(forgetting=0.98).run(still, still @ [1, 2, 3]),
        rid.RLS(constraint=([[1, 1, 1]], [6])).run(small.real, small.real @ [1, 2, 3]),
        rid.ELS(na=1, nb=1).run(y=rid.Model(a=[-0.5], b=[1]).simulate(u, noise=1e-5), u=u),
        rule(LOPSIDED.replace("g')", "phi'*P)")).run(still.real, still.real @ [1, 2, 3]),
    ]
    for trace in traces:
        assert trace.warnings and not any("RLS" in each for each in trace.warnings)
    assert "max_trace" not in traces[-1].warnings[0]


@given(st.floats(0.01, 3.13), st.floats(-0.999, 0.999), st.sampled_from([1, -1]))
def test_a_pole_on_the_unit_circle_is_not_stable(angle, other, real):
    pair = [1, -2 * np.cos(angle), 1]
    for polynomial in (pair, np.convolve(pair, [1, -other]), np.poly([real, other, other / 2])):
        assert not rid.Model(a=polynomial[1:], b=[1]).stable
    assert rid.Model(a=np.poly([real * (1 - 1e-9), other / 2])[1:], b=[1]).stable
    assert not rid.Model(a=[-1.9, 0.9], b=[1]).stable


def test_masks_are_kept_inside_lists():
    rows = np.ma.masked_greater(np.r_[PHI[:20], [[1e6, 0, 0]]], 1e5)
    y = np.r_[Y[:20], 0]
    wanted = rid.least_squares(PHI[:20], Y[:20]).theta
    for given_as in (rows, list(rows), tuple(rows), [list(row) for row in rows]):
        assert_allclose(rid.least_squares(given_as, y).theta, wanted)


@pytest.mark.parametrize("small", ["1e-8", "5e-3", "1E-8"])
def test_a_rule_with_an_error_called_e_reads_powers_of_ten(small):
    lines = "e = y - phi'*theta_hat\ntheta_hat(t) = theta_hat + phi*e/({} + phi'*phi)"
    wanted = rid.Projection(alpha=float(small)).run(PHI, Y).theta
    for text in (lines.format(small), f"a = {small}\n" + lines.format("a")):
        assert_allclose(rid.Rule(text).run(PHI, Y).theta, wanted)
