"""Published values, R, filterpy and python-control."""

import math
from importlib.resources import files

import control
import numpy as np
import pandas as pd
import pytest
from filterpy.kalman import KalmanFilter
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from statsmodels.datasets import macrodata

import rid_core as rid
from benchmarks import nist
from lessons.datasets import GAS_FURNACE


@pytest.mark.parametrize(("name", "required"), nist.REQUIRED_DIGITS.items())
def test_square_root_rls_reaches_nists_certified_digits(reference_data, name, required):
    phi, y, certified = nist.problem(reference_data, name)
    estimator = rid.SquareRootRLS(p0=math.inf)
    state = estimator.start(len(certified))
    for row, output in zip(phi, y, strict=True):
        state = estimator.step(state, row, output)
    assert nist.correct_digits(state.theta, certified) >= required


def test_the_recursive_fit_is_rs():
    data = macrodata.load_pandas().data
    theirs = pd.read_csv(files("statsmodels") / "regression/tests/results/results_rls_R.csv")
    ours = rid.SquareRootRLS(p0=math.inf).run(rid.regressors.line(data["m1"]), data["cpi"])
    assert_allclose(ours.theta[2:], theirs[["beta1", "beta2"]], rtol=1e-8)


def test_the_dryers_arx_coefficients(reference_data):
    record = np.loadtxt(reference_data / "records" / "dryer.dat")[:300]
    u, y = (record - record.mean(axis=0)).T
    rows = rid.arx(y=y, u=u, na=2, nb=2, nk=3)
    theta = rid.RLS(p0=1e8).run(rows.phi, rows.y).theta[-1]
    assert_allclose(theta, [-1.273739, 0.393546, 0.066618, 0.044482], atol=1e-6)


def test_the_gas_furnaces_arx_coefficients():
    u, y = (x - x.mean() for x in np.loadtxt(GAS_FURNACE.path, delimiter=",", skiprows=1).T[-2:])
    rows = rid.arx(y=y, u=u, na=3, nb=4, nk=3)
    expected = [-1.561768, 0.755535, -0.125072, -0.521274, 0.138349, -0.166269, 0.329822]
    assert_allclose(rid.least_squares(rows.phi, rows.y).theta, expected, atol=1e-6)


def random_system(seed, n, inputs):
    random = np.random.default_rng(seed)
    A, B = random.normal(size=(n, n)) / np.sqrt(n), random.normal(size=(n, inputs))
    Q, R = (np.eye(k) + np.cov(random.normal(size=(k, 9))) for k in (n, inputs))
    return random, A, B, Q, R


@given(seed=st.integers(0, 999), n=st.integers(1, 4))
def test_kalman_agrees_with_filterpy(seed, n):
    random, _, _, drift, _ = random_system(seed, n, 1)
    phi, y, variances = (
        random.normal(size=(30, n)),
        random.normal(size=30),
        random.uniform(1, 3, 30),
    )
    y[7] = np.nan
    trace = rid.Kalman(drift=drift, noise_variance=variances, p0=5).run(phi, y, keep_p=True)
    peer = KalmanFilter(n, 1)
    peer.P, peer.Q = 5 * np.eye(n), drift
    for t in range(30):
        peer.update(None if t == 7 else y[t], R=variances[t], H=phi[t][None])
        peer.predict()
        assert_allclose(trace.theta[t], peer.x.ravel(), atol=1e-9)
        assert_allclose(trace.P[t], peer.P, atol=1e-9)


@given(seed=st.integers(0, 999), n=st.integers(1, 4), inputs=st.integers(1, 2))
def test_the_state_space_filter_agrees_with_filterpy(seed, n, inputs):
    random, A, B, drift, _ = random_system(seed, n, inputs)
    C, y, u = random.normal(size=(1, n)), random.normal(size=20), random.normal(size=(20, inputs))
    y[7] = np.nan
    ours = rid.StateKalman(A=A, B=B, C=C, drift=drift, noise_variance=2, p0=5)
    trace = ours.run(y=y, u=u, keep_p=True)
    peer = KalmanFilter(n, 1, inputs)
    peer.F, peer.B, peer.H, peer.P, peer.Q = A, B, C, 5 * np.eye(n), drift
    for t in range(20):
        peer.update(None if t == 7 else y[t], R=2.0)
        assert_allclose(trace.theta[t], peer.x.ravel(), rtol=1e-7, atol=1e-9)
        peer.predict(u[t][:, None])
        assert_allclose(trace.P[t], peer.P, rtol=1e-7, atol=1e-9)
    rest = ours.run(y=y[9:], u=u[9:], start=ours.run(y=y[:9], u=u[:9]).state)
    assert_allclose(rest.theta, trace.theta[9:])


@pytest.mark.parametrize("seed", range(5))
def test_a_long_horizon_gives_python_controls_gain(seed):
    _, A, B, Q, R = random_system(seed, 3, 2)
    gain, S, _ = control.dlqr(A, B, Q, R)
    regulator = rid.lqr(A, B, Q, R, horizon=400)
    assert_allclose(regulator.gains[0], gain, atol=1e-9)
    assert_allclose(regulator.S[0], S, atol=1e-8)


@given(seed=st.integers(0, 999), inputs=st.integers(1, 2), horizon=st.integers(1, 6))
def test_lqr_is_constrained_least_squares_on_the_stacked_trajectory(seed, inputs, horizon):
    random, A, B, Q, R = random_system(seed, 3, inputs)
    x = first = random.normal(size=3)
    weights = np.linalg.cholesky(block_diag(*[Q] * (horizon + 1), *[R] * horizon)).T
    states = np.eye(3 * horizon + 3) - np.kron(np.eye(horizon + 1, k=-1), A)
    C = np.hstack([states, -np.kron(np.eye(horizon + 1, horizon, k=-1), B)])
    fit = rid.least_squares(
        weights, np.zeros(len(weights)), constraint=(C, np.r_[first, np.zeros(3 * horizon)])
    )
    regulator = rid.lqr(A, B, Q, R, horizon=horizon)
    for gain, u in zip(regulator.gains, fit.theta[len(C) :].reshape(horizon, -1), strict=True):
        assert_allclose(-gain @ x, u, atol=1e-8)
        x = A @ x + B @ u
    assert_allclose(first @ regulator.S[0] @ first, fit.residuals @ fit.residuals)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": [[1, 2]]}, "A has shape"),
        ({"B": [1, 2, 3]}, "B has shape"),
        ({"Q": [[1, 0], [0, -1]]}, "Q has the eigenvalue -1"),
        ({"R": 0}, "R is 0"),
        ({"horizon": 0}, "horizon is 0"),
        ({"A": 9 * np.eye(2), "horizon": 999}, "cannot reach"),
    ],
)
def test_lqr_names_what_is_wrong(changes, message):
    with pytest.raises(rid.InputError, match=message):
        rid.lqr(**{"A": np.eye(2), "B": [0, 1], "Q": 1, "R": 1, "horizon": 5} | changes)
