"""Inputs that have broken other libraries of this kind."""

import dataclasses
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rid_core as rid
from tests.methods import with_the_other_methods

FORMS = [rid.RLS, rid.InformationRLS, rid.SquareRootRLS, rid.JosephRLS]
NORMALISED = [rid.Kaczmarz(), rid.Projection(gamma=0.5), rid.StochasticApproximation()]
CHOSEN = [
    *(form(forgetting=0.95) for form in FORMS),
    rid.SlidingWindowLS(window=7),
    *NORMALISED,
    rid.LMS(gamma=1e-5),
    rid.Kalman(drift=0.01),
]
EVERY = with_the_other_methods(CHOSEN, forgetting=0.95, step=1e-5)
RANDOM = np.random.default_rng(1)
PHI = RANDOM.integers(-200, 200, size=(40, 2)).astype(float)
Y = PHI @ [3.0, -2.0] + RANDOM.integers(-9, 9, size=40)


def each(estimators):
    return pytest.mark.parametrize("estimator", estimators, ids=lambda e: type(e).__name__)


@pytest.mark.parametrize("form", FORMS)
def test_p_stays_symmetric_and_positive_definite_over_a_million_samples(form):
    phi = np.random.default_rng(0).normal(size=(1_000_000, 4))
    trace = form(forgetting=0.9).run(phi, phi @ [1, 2, 3, 4])
    assert trace.diverged_at is None
    assert_array_equal(trace.state.P, trace.state.P.T)
    assert np.linalg.eigvalsh(trace.state.P)[0] > 0
    assert_allclose(trace.theta[-1], [1, 2, 3, 4])


@pytest.mark.parametrize("form", FORMS)
def test_windup_is_reported_once_when_p_overflows(form):
    with pytest.warns(rid.DivergenceWarning) as caught:
        trace = form(forgetting=0.9, p0=1).run(np.zeros((10_000, 2)), np.zeros(10_000))
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert trace.diverged_at == int(np.log(np.finfo(float).max) / -np.log(0.9))
    assert np.isfinite(trace.theta[: trace.diverged_at]).all()


def test_with_max_trace_windup_stays_finite_and_the_estimate_recovers():
    phi, y = np.vstack([np.zeros((10_000, 2)), PHI]), np.r_[np.zeros(10_000), PHI @ [1, 5]]
    trace = rid.RLS(forgetting=0.9, max_trace=1e4).run(phi, y, keep_p=True)
    assert trace.diverged_at is None
    assert np.trace(trace.P, axis1=1, axis2=2).max() == pytest.approx(1e4)
    assert_allclose(trace.theta[-1], [1, 5], rtol=1e-6)


def test_lms_with_too_large_a_gain_says_so():
    with pytest.warns(rid.DivergenceWarning) as caught:
        trace = rid.LMS(gamma=5).run(np.tile(PHI, (5, 1)), np.tile(Y, 5))
    assert len(caught) == 1
    assert np.isfinite(trace.theta[trace.diverged_at - 1]).all()
    assert np.isnan(trace.theta[trace.diverged_at :]).all()


@each([*(form(forgetting=0.5) for form in FORMS), rid.LMS(gamma=5)])
def test_a_diverged_state_stays_diverged(estimator):
    phi = np.vstack([np.tile(PHI, (5, 1)), np.zeros((2000, 2))])
    state = estimator.run(phi, phi[:, 0]).state
    with pytest.warns(rid.DivergenceWarning):
        assert estimator.run(PHI, Y, start=state).diverged_at == 0


@each(NORMALISED)
def test_a_zero_regressor_leaves_theta_alone(estimator):
    theta = estimator.run([[0, 0], [1, 2], [0, 0]], [5, 5, 5]).theta
    assert_array_equal(theta[0], 0)
    assert_array_equal(theta[2], theta[1])


@each([estimator for estimator in EVERY if not hasattr(estimator, "drift")])
def test_a_row_with_nan_is_as_if_it_were_not_there(estimator):
    phi, y = PHI.copy(), Y.copy()
    y[0] = y[20] = phi[9, 1] = np.nan
    kept = np.delete(np.arange(40), [0, 9, 20])
    trace = estimator.run(phi, y)
    assert trace.diverged_at is None
    assert_array_equal(trace.theta[kept], estimator.run(PHI[kept], Y[kept]).theta)
    assert_array_equal(trace.theta[9], trace.theta[8])
    assert_array_equal(trace.gain[9], 0)


def test_kalman_adds_drift_at_a_missing_sample():
    assert_allclose(rid.Kalman(drift=0.5, p0=1).run([[1]], [np.nan]).state.P, [[1.5]])


@each(EVERY)
def test_any_container_gives_the_float64_result(estimator):
    expected = estimator.run(PHI, Y).theta
    for phi, y in [
        (PHI.tolist(), Y.tolist()),
        (PHI.astype(np.int16), Y.astype(np.int16)),
        (np.asfortranarray(PHI, np.float32), Y[:, None]),
        (pd.DataFrame(PHI), pd.Series(Y, index=np.arange(40)[::-1])),
        (pd.DataFrame(PHI).astype("Int64"), pd.DataFrame(Y).astype("Float64")),
    ]:
        assert_array_equal(estimator.run(phi, y).theta, expected)


def test_pandas_and_masked_gaps_count_as_nan():
    expected = rid.RLS().run([[1, 1], [np.nan, 1], [2, 1]], [1, 2, 3]).theta
    frame = pd.DataFrame({"a": [1, None, 2], "b": [1, 1, 1]}, dtype="Int64")
    assert_array_equal(rid.RLS().run(frame, [1, 2, 3]).theta, expected)
    masked = np.ma.masked_equal([[1, 1], [-99, 1], [2, 1]], -99)
    assert_array_equal(rid.RLS().run(masked, [1, 2, 3]).theta, expected)


@each(CHOSEN)
@pytest.mark.parametrize("scale", [1e-7, 1e7])
def test_the_units_of_the_data_do_not_matter(estimator, scale):
    changes = {
        name: getattr(estimator, name) / scale**2
        for name in ("p0", "drift")
        if hasattr(estimator, name)
    }
    if isinstance(estimator, rid.LMS):
        changes = {"gamma": estimator.gamma / scale**2}
    if isinstance(estimator, rid.Kalman):
        changes = {"noise_variance": scale**2}
    scaled = dataclasses.replace(estimator, **changes).run(scale * PHI, scale * Y)
    assert_allclose(scaled.theta, estimator.run(PHI, Y).theta, rtol=1e-6)


@each(EVERY)
def test_runs_repeat_continue_and_step_alike_and_change_no_argument(estimator):
    phi, y = PHI.copy(), Y.copy()
    whole, first = estimator.run(phi, y), estimator.run(phi[:17], y[:17])
    for _ in range(2):
        rest = estimator.run(phi[17:], y[17:], start=first.state)
        assert_array_equal(rest.theta, whole.theta[17:])
    state = estimator.start(2)
    for row, output in zip(phi, y, strict=True):
        state = estimator.step(state, row, output)
    assert_array_equal(state.theta, whole.theta[-1])
    assert_array_equal(estimator.run_many([phi, phi], [-y, y]).theta[1], whole.theta)
    assert_array_equal(phi, PHI)
    assert_array_equal(y, Y)
    assert phi.flags.writeable


def test_an_estimator_is_immutable_and_keeps_its_own_copy_of_the_prior():
    p0, theta0 = np.eye(2), np.zeros(2)
    estimator = rid.RLS(p0=p0, theta0=theta0)
    p0[0, 0] = theta0[0] = 9
    assert_array_equal(estimator.start(2).P, np.eye(2))
    assert_array_equal(estimator.start(2).theta, 0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        estimator.forgetting = 0.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rid.RLS(forgetting=0), r"forgetting is 0.*\(0, 1\]"),
        (lambda: rid.InformationRLS(forgetting=1.2), r"forgetting is 1.2.*\(0, 1\]"),
        (lambda: rid.RLS(forgetting=np.nan), "forgetting is nan"),
        (lambda: rid.RLS(forgetting="0.9"), "forgetting is '0.9'"),
        (lambda: rid.RLS(p0=-1), "p0 is -1"),
        (lambda: rid.RLS(p0=np.inf), "p0 is inf"),
        (lambda: rid.RLS(p0=[[1, 2], [2, 1]]), "p0 has the eigenvalue -1.*positive definite"),
        (lambda: rid.RLS(p0=[[1, 1], [1, 1]]), "positive definite"),
        (lambda: rid.RLS(p0=[[1, 0.5], [0, 1]]), "not symmetric"),
        (lambda: rid.RLS(p0=np.eye(3)).run(PHI, Y), r"p0 has shape \(3, 3\)"),
        (lambda: rid.RLS(theta0=[1]).run(PHI, Y), "theta0 has 1 values"),
        (lambda: rid.RLS(max_trace=0), "max_trace is 0"),
        (lambda: rid.Projection(gamma=2), r"gamma is 2.*\(0, 2\)"),
        (lambda: rid.Projection(alpha=-1), "alpha is -1"),
        (lambda: rid.LMS(gamma=0), "gamma is 0"),
        (lambda: rid.Kalman(drift=-1), "drift is -1"),
        (lambda: rid.Kalman(noise_variance=[1, 0]), "noise_variance holds 0"),
        (lambda: rid.Kalman(noise_variance=[1, 2]).run(PHI, Y), "has 2 values and y has 40"),
        (lambda: rid.SlidingWindowLS(window=2.5), "window is 2.5"),
        (lambda: rid.SlidingWindowLS(window=1).run(PHI, Y), "at least 2"),
        (lambda: rid.RLS().run(PHI, Y[:5]), "phi has 40 rows and y has 5"),
        (lambda: rid.RLS().run(np.empty((0, 2)), []), "no rows"),
        (lambda: rid.RLS().run([[1], [np.inf]], [1, 2]), r"phi\[1, 0\] is inf"),
        (lambda: rid.Kalman().run(PHI, Y + 1j), "real numbers.*complex"),
        (lambda: rid.RLS().run([["1"]], [1]), "phi must.*text"),
        (lambda: rid.RLS().run([[1, 2], [3]], [1, 2]), "phi must"),
        (lambda: rid.RLS().run(PHI, Y, start=rid.LMS().start(2)), "state that RLS made"),
        (lambda: rid.RLS().step(rid.RLS().start(3), [1, 2], 1), "3 parameters"),
        (lambda: rid.RLS().step(rid.RLS().start(2), PHI, Y), "one sample"),
    ],
)
def test_bad_input_is_named_with_what_is_allowed(call, message):
    with pytest.raises(rid.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "hindrance",
    [
        "import sys; sys.modules['numba'] = None",
        "from numba.core import caching; caching.CacheImpl._locator_classes = []",
    ],
    ids=["no numba", "no writable cache"],
)
def test_the_same_source_runs_without_numba_or_its_cache(hindrance, pytestconfig):
    program = f"{hindrance}; import rid_core as r; print(*r.RLS(p0=1).run([[1, 2]], [6]).theta[0])"
    environment = os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert_allclose([float(word) for word in output.split()], [1, 2])
