"""Each estimator against a batch solution or another library."""

import math

import numpy as np
import padasip
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import rid_core as rid

FORMS = [rid.RLS, rid.InformationRLS, rid.SquareRootRLS, rid.JosephRLS]


def data(seed=0, samples=60, n=3):
    random = np.random.default_rng(seed)
    phi = random.normal(size=(samples, n))
    return phi, phi @ random.normal(size=n) + 0.3 * random.normal(size=samples)


@pytest.mark.parametrize("form", FORMS)
def test_one_update_by_hand(form):
    state = form(p0=1).run([[1, 2]], [6]).state
    assert_allclose(state.P, np.array([[5, -2], [-2, 2]]) / 6)
    assert_allclose(state.theta, [1, 2])


@pytest.mark.parametrize("form", FORMS)
@given(seed=st.integers(0, 999), n=st.integers(1, 5), forgetting=st.floats(0.7, 1))
def test_rls_is_the_weighted_regularised_batch_optimum_at_every_sample(form, seed, n, forgetting):
    phi, y = data(seed, 30, n)
    root = np.random.default_rng(seed).normal(size=(n, n))
    P0, theta0 = root @ root.T + np.eye(n), root[0]
    trace = form(forgetting=forgetting, p0=P0, theta0=theta0).run(phi, y, keep_p=True)
    for t in range(1, 31):
        weighted = phi[:t].T * forgetting ** np.arange(t - 1, -1, -1)
        prior = forgetting**t * np.linalg.inv(P0)
        P = np.linalg.inv(prior + weighted @ phi[:t])
        assert_allclose(trace.theta[t - 1], P @ (prior @ theta0 + weighted @ y[:t]), atol=1e-9)
        assert_allclose(trace.P[t - 1], P, atol=1e-9)
        assert_allclose(trace.gain[t - 1], P @ phi[t - 1], atol=1e-9)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (rid.RLS(forgetting=0.97, p0=100), lambda f: f.FilterRLS(3, mu=0.97, eps=0.01, w="zeros")),
        (
            rid.Projection(gamma=0.6, alpha=0.2),
            lambda f: f.FilterNLMS(3, mu=0.6, eps=0.2, w="zeros"),
        ),
        (rid.Kaczmarz(), lambda f: f.FilterNLMS(3, mu=1.0, eps=0.0, w="zeros")),
        (rid.LMS(gamma=0.05), lambda f: f.FilterLMS(3, mu=0.05, w="zeros")),
    ],
)
def test_estimators_agree_with_padasip(ours, theirs):
    phi, y = data(samples=300)
    _, errors, before = theirs(padasip.filters).run(y, phi)
    trace = ours.run(phi, y)
    assert_allclose(trace.theta[:-1], before[1:], atol=1e-9)
    assert_allclose(trace.error, errors, atol=1e-9)


@pytest.mark.parametrize("form", FORMS)
def test_a_batch_start_leaves_no_prior(form):
    phi, y = data()
    estimator = form(forgetting=0.9)
    trace = estimator.run(phi[8:], y[8:], start=estimator.start_from_batch(phi[:8], y[:8]))
    root = 0.9 ** (np.arange(59, -1, -1) / 2)
    assert_allclose(trace.theta[-1], np.linalg.lstsq(phi * root[:, None], y * root)[0])


@given(seed=st.integers(0, 999), window=st.integers(3, 70))
def test_the_sliding_window_is_the_batch_fit_of_its_last_rows(seed, window):
    phi, y = data(seed)
    trace = rid.SlidingWindowLS(window=window).run(phi, y, keep_p=True)
    assert np.isnan(trace.theta[:2]).all()
    for t in range(3, 61):
        rows = slice(max(0, t - window), t)
        assert_allclose(trace.theta[t - 1], np.linalg.lstsq(phi[rows], y[rows])[0], rtol=1e-7)
    assert_allclose(trace.P[-1], np.linalg.inv(phi[rows].T @ phi[rows]), rtol=1e-6)


@pytest.mark.parametrize("size", [1e12, 1e200])
def test_an_outlier_leaves_no_trace_once_it_is_out_of_the_window(size):
    phi, y = data()
    clean = rid.SlidingWindowLS(window=10).run(phi, y).theta
    phi[13, 1] = y[13] = size
    spoilt = rid.SlidingWindowLS(window=10).run(phi, y).theta
    assert not np.allclose(spoilt[22], clean[22])
    assert np.array_equal(spoilt[23:], clean[23:])


@pytest.mark.parametrize(
    "estimator", [rid.SquareRootRLS(p0=math.inf), rid.SlidingWindowLS(window=99)]
)
@pytest.mark.parametrize("scale", [1e-7, 1, 1e7])
def test_collinear_first_rows_give_nan_and_then_the_batch_answer(estimator, scale):
    phi, y = data()
    phi[:20] = np.outer(phi[:20, 0], [0.1, 0.7, -1 / 3])
    trace = estimator.run(scale * phi, scale * y)
    assert np.isnan(trace.theta[:21]).all()
    assert trace.diverged_at is None
    for t in (22, 60):
        assert_allclose(trace.theta[t - 1], np.linalg.lstsq(phi[:t], y[:t])[0])


def test_kaczmarz_fits_each_sample_exactly():
    phi, y = data()
    assert_allclose((rid.Kaczmarz().run(phi, y).theta * phi).sum(axis=1), y)


def test_stochastic_approximation_of_one_parameter_is_least_squares():
    phi, y = data(n=1)
    expected = np.cumsum(phi[:, 0] * y) / np.cumsum(phi**2)
    assert_allclose(rid.StochasticApproximation().run(phi, y).theta[:, 0], expected)


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=50))
def test_the_recursive_mean_is_the_mean(y):
    assert_allclose(rid.recursive_mean(y), np.cumsum(y) / np.arange(1, len(y) + 1), atol=1e-7)


def test_the_recursive_mean_passes_over_gaps():
    assert_allclose(rid.recursive_mean([np.nan, 2, np.nan, 4]), [np.nan, 2, 2, 3])


@pytest.mark.parametrize(("name", "mean"), [("Michelso", 299.8524), ("NumAcc4", 10000000.2)])
def test_the_recursive_mean_meets_nists_certified_values(reference_data, name, mean):
    y = np.loadtxt(reference_data / "nist" / f"{name}.dat", skiprows=60)
    assert_allclose(rid.recursive_mean(y)[-1], mean, rtol=1e-14)
