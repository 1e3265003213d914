"""Standard errors, saved states, several outputs, complex signals and constraints."""

import json
import math
from pathlib import Path

import control
import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import rid_core as rid
from tests.methods import with_the_other_methods

RANDOM = np.random.default_rng(0)
PHI, TRUTH = RANDOM.normal(size=(200, 3)), np.array([1, -2, 0.5])
Y = PHI @ TRUTH + 0.01 * RANDOM.normal(size=200)
CONSTRAINT = [[1, 1, 1]], [0.2]
FORMS = [rid.RLS, rid.JosephRLS, rid.InformationRLS, rid.SquareRootRLS]
RELEASED = [
    *(form(forgetting=0.97) for form in (*FORMS, rid.DirectionalRLS)),
    rid.RLS(precision="single"),
    rid.RLS(constraint=CONSTRAINT),
    rid.SquareRootRLS(p0=math.inf),
    rid.Kalman(drift=[0, 1e-4, 0], p0=1e10, noise_variance=1e-8),
    rid.SlidingWindowLS(window=20),
    rid.Projection(),
    rid.StochasticApproximation(),
    rid.LMS(),
]
"""Those whose states are in tests/released/state-1.json, in its order."""
EVERY = with_the_other_methods(RELEASED, forgetting=0.97)


def test_a_batch_fits_standard_errors_are_statsmodels():
    variances = RANDOM.uniform(1, 4, 200)
    assert_allclose(rid.least_squares(PHI, Y).standard_errors, sm.OLS(Y, PHI).fit().bse)
    peer = sm.WLS(Y, PHI, 1 / variances).fit()
    assert_allclose(rid.least_squares(PHI, Y, variances).standard_errors, peer.bse)
    assert np.isnan(rid.least_squares(PHI[:3], Y[:3]).standard_errors).all()


@pytest.mark.parametrize(
    "estimator",
    [*(f() for f in FORMS), rid.SquareRootRLS(p0=math.inf), rid.SlidingWindowLS(window=999)],
)
def test_a_runs_standard_errors_are_too_although_it_comes_in_pieces(estimator):
    trace = estimator.run(PHI[150:], Y[150:], estimator.run(PHI[:150], Y[:150]).state)
    assert_allclose(trace.standard_errors, sm.OLS(Y, PHI).fit().bse, rtol=1e-3)


def test_standard_errors_after_a_batch_start_and_under_a_constraint():
    trace = rid.RLS().run(PHI[10:], Y[10:], rid.RLS().start_from_batch(PHI[:10], Y[:10]))
    assert_allclose(trace.standard_errors, sm.OLS(Y, PHI).fit().bse)
    bound = rid.RLS(constraint=CONSTRAINT, p0=1e8).run(PHI, Y).standard_errors
    assert_allclose(
        bound, rid.least_squares(PHI, Y, constraint=CONSTRAINT).standard_errors, rtol=1e-5
    )
    assert rid.LMS().run(PHI, Y).standard_errors is None


def test_with_forgetting_they_are_the_spread_of_repeated_runs():
    outputs = PHI @ TRUTH + RANDOM.normal(size=(400, 200))
    traces = [rid.RLS(forgetting=0.95).run(PHI, y) for y in outputs]
    stated = np.mean([trace.standard_errors for trace in traces], axis=0)
    assert_allclose(stated, np.std([trace.theta[-1] for trace in traces], axis=0), rtol=0.2)


@pytest.mark.parametrize("estimator", EVERY)
def test_a_saved_state_carries_on_bit_for_bit_and_a_step_tells_its_error_and_gain(estimator):
    kept = saved = estimator.start(3)
    assert kept.error is kept.gain is None
    trace = estimator.run(PHI[:30], Y[:30])
    for t in range(30):
        kept = estimator.step(kept, PHI[t], Y[t])
        saved = estimator.step(rid.State.from_json(saved.to_json()), PHI[t], Y[t])
        assert saved.to_json() == kept.to_json()
    assert_allclose([kept.error, *kept.gain], [trace.error[-1], *trace.gain[-1]], rtol=1e-4)


def test_released_states_still_resume():
    path = Path(__file__).parents[1] / "released" / "state-1.json"
    for estimator, saved in zip(RELEASED, json.loads(path.read_text()), strict=True):
        state = rid.State.from_json(json.dumps(saved))
        resumed = estimator.run(PHI[30:], Y[30:], state).theta
        assert_allclose(resumed, estimator.run(PHI, Y).theta[30:], rtol=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "version 2"),
        ("rid-state", "other", "not a saved state"),
        ("float64", "object", "damaged"),
        ('"shape": [3, 3]', '"shape": [1, 9]', "damaged"),
        ("{", "[", "not JSON"),
    ],
)
def test_a_damaged_state_is_refused(old, new, cause):
    text = rid.RLS().run(PHI, Y).state.to_json().replace(old, new)
    with pytest.raises(rid.InputError, match=cause):
        rid.RLS().step(rid.State.from_json(text), PHI[0], Y[0])


@pytest.mark.parametrize("form", FORMS)
def test_a_forgetting_factor_for_each_sample_is_weighted_least_squares(form):
    rates = RANDOM.uniform(0.8, 1, 200)
    weights = np.r_[np.cumprod(rates[:0:-1])[::-1], 1]
    theta = form().run(PHI, Y, forgetting=rates).theta[-1]
    assert_allclose(theta, sm.WLS(Y, PHI, weights).fit().params)
    for bad in (rates[1:], rates + 0.1, rates * 0):
        with pytest.raises(rid.InputError, match="forgetting"):
            form().run(PHI, Y, forgetting=bad)


def test_a_vector_is_a_diagonal():
    short, long = (rid.Kalman(p0=f([1, 10, 100]), drift=f([0, 0, 1e-3])) for f in (list, np.diag))
    assert_array_equal(short.run(PHI, Y).theta, long.run(PHI, Y).theta)


@pytest.mark.parametrize("estimator", EVERY)
def test_several_outputs_are_each_estimated_with_one_p(estimator):
    both = np.column_stack([Y, PHI[:, 0]])
    both[5, 1] = np.nan
    trace = estimator.run(PHI[:-1], both[:-1])
    alone = estimator.run(np.delete(PHI, 5, 0), np.delete(Y, 5))
    assert (trace.theta.shape, trace.error.shape) == ((199, 3, 2), (199, 2))
    last = estimator.step(rid.State.from_json(trace.state.to_json()), PHI[-1], both[-1])
    assert_allclose(last.theta[:, 0], alone.theta[-1], rtol=1e-3)
    assert np.shape(last.P) == np.shape(alone.state.P)


def test_complex_signals_are_fitted_with_no_conjugate():
    phi, truth = PHI + 1j * PHI[::-1], TRUTH * (1 - 0.5j)
    y = phi @ truth + 0.01 * (Y + 1j * Y[::-1])
    trace = rid.RLS(p0=1e8).run(phi, y)
    assert_allclose(trace.theta[-1], np.linalg.lstsq(phi, y)[0], rtol=1e-6)
    assert_allclose(trace.state.P, np.linalg.inv(phi.conj().T @ phi), atol=1e-8)
    for estimator in (rid.LMS(gamma=0.05), rid.Projection(), rid.RLS(forgetting=0.9)):
        state = rid.State.from_json(estimator.run(phi[:-1], phi[:-1] @ truth).state.to_json())
        assert_allclose(estimator.step(state, phi[-1], phi[-1] @ truth).theta, truth, atol=1e-5)
    with pytest.raises(rid.InputError, match="RLS, LMS and Projection"):
        rid.Kalman().run(phi, y)


@pytest.mark.parametrize("forgetting", [1, 0.9])
def test_a_constraint_holds_after_every_sample_and_gives_the_constrained_fit(forgetting):
    phi, y = np.tile(PHI, (30, 1)), np.tile(Y, 30)
    trace = rid.RLS(forgetting=forgetting, constraint=CONSTRAINT, p0=1e8).run(phi, y, keep_p=True)
    assert_allclose(trace.theta.sum(axis=1), 0.2, atol=1e-12)
    fit = rid.least_squares(phi[-400:], y[-400:], forgetting ** -np.arange(400.0)[::-1], CONSTRAINT)
    assert_allclose(trace.theta[-1], fit.theta, rtol=1e-6)
    assert_allclose(trace.P @ np.ones(3) / trace.P.max(), 0, atol=1e-12)


@pytest.mark.parametrize("n", [3, 4, 7, 16, 50])
def test_the_loop_for_many_parameters_agrees_with_the_square_root_form(n):
    phi = RANDOM.normal(size=(300, n))
    y = phi.sum(axis=1) + RANDOM.normal(size=300)
    phi[[60, 61], 1], y[90] = np.nan, np.nan
    ours, other = (
        f(forgetting=0.99, p0=10).run(phi, y, keep_p=True) for f in (rid.RLS, rid.SquareRootRLS)
    )
    for name in ("theta", "error", "gain", "P"):
        assert_allclose(getattr(ours, name), getattr(other, name), atol=1e-8)


def test_runs_that_are_spread_over_the_cores_are_each_what_they_are_alone():
    phi, y = RANDOM.normal(size=(9, 2000, 16)), RANDOM.normal(size=(9, 2000))
    for estimator in (rid.RLS(), rid.SquareRootRLS()):
        alone = [estimator.run(*data).theta for data in zip(phi, y, strict=True)]
        assert_array_equal(estimator.run_many(phi, y).theta, alone)


def test_an_intercept_is_a_last_column_of_ones():
    y = rid.Model(a=[-0.5], b=[2]).simulate(PHI[:, 0]) + 4
    rows = rid.arx(y=y, u=PHI[:, 0], na=1, nb=1, intercept=True)
    assert rows.names[-1] == "intercept"
    assert_allclose(rid.least_squares(rows.phi, rows.y).theta, [-0.5, 2, 2])


@pytest.mark.parametrize("nk", [0, 1, 4])
@pytest.mark.parametrize("a", [[], [-0.5], [-1.5, 0.7, 0.01]])
def test_a_models_transfer_function_and_gain_are_those_of_scipy_and_python_control(a, nk):
    model = rid.Model(a=a, b=[1, 0.5], nk=nk)
    system = model.transfer_function(dt=0.1)
    assert_allclose(signal.dlsim(system, PHI[:, 0])[1][:, 0], model.simulate(PHI[:, 0]), atol=1e-10)
    assert_allclose(model.gain, control.tf(system.num, system.den, system.dt).dcgain())
    assert rid.Model(a=[-1], b=[2]).gain == math.inf
