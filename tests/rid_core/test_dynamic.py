import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from statsmodels.tsa.stattools import acf, ccf

import rid_core as rid
from rid_core import diagnostics, repeated
from rid_core.dynamic.filtering import filtered

U = rid.input_signal("white", 400)
ARMAX = rid.Model(a=[-1.5, 0.7], b=[1, 0.5], c=[-0.5, 0.2])
Y = ARMAX.simulate(U, noise=0.5)
ELS = rid.ELS(na=2, nb=2, nc=2)


@given(na=st.integers(0, 3), nb=st.integers(1, 4), nk=st.integers(0, 3))
def test_an_identified_model_has_lfilters_impulse_response(na, nb, nk):
    a, b = np.atleast_1d(np.poly([0.8, -0.5, 0.3][:na])), [0] * nk + [1, -0.4, 0.7, 0.2][:nb]
    rows = rid.arx(y=signal.lfilter(b, a, U), u=U, na=na, nb=nb, nk=nk)
    assert rows.t[0] == max(na, nk + nb - 1) == len(U) - len(rows.y)
    model = rid.Model.from_theta(rid.least_squares(rows.phi, rows.y).theta, na=na, nb=nb, nk=nk)
    impulse = np.eye(30)[0]
    assert_allclose(model.simulate(impulse), signal.lfilter(b, a, impulse), atol=1e-9)
    assert_allclose(model.step_response(30), signal.lfilter(b, a, impulse).cumsum(), atol=1e-9)
    assert_allclose(model.frequency_response([0.1, 2]), signal.freqz(b, a, [0.1, 2])[1], atol=1e-8)
    assert_allclose(np.sort(model.poles.real), np.sort([0.8, -0.5, 0.3][:na]), atol=1e-7)


def test_the_rows_by_hand_and_a_gap_shifts_no_lag():
    rows = rid.arx(
        y=[1, 2, np.nan, 4, 5],
        u=[[1, 6], [2, 7], [3, 8], [4, 9], [5, 0]],
        na=1,
        nb=[1, 2],
        nk=[0, 1],
    )
    assert_array_equal(rows.phi, [[-2, 3, 7, 6], [np.nan, 4, 8, 7], [-4, 5, 9, 8]])
    assert_array_equal(rows.y, [np.nan, 4, 5])
    assert rows.names == ("a1", "b1_u1", "b1_u2", "b2_u2")


def test_the_nonlinear_example_is_recovered():
    y = np.zeros(len(U))
    for t in range(1, len(U)):
        y[t] = 0.6 * y[t - 1] + 0.5 * U[t - 1] + 2 * np.sin(U[t - 1])
    inputs = rid.regressors.with_sine(U)
    rows = rid.arx(y=y, u=inputs, na=1, nb=1)
    assert_allclose(rid.least_squares(rows.phi, rows.y).theta, [-0.6, 0.5, 2])
    assert_allclose(rid.Model(a=[-0.6], b=[[0.5], [2]]).simulate(inputs), y, atol=1e-12)


def test_an_autoregression_needs_no_input():
    y = rid.Model(a=[-0.8]).simulate(samples=20_000, noise=1)
    rows = rid.arx(y=y, na=1)
    assert_allclose(rid.least_squares(rows.phi, rows.y).theta, [-0.8], atol=0.02)
    assert_allclose(rid.ELS(na=1, nc=1).run(y=y).theta[-1], [-0.8, 0], atol=0.03)


def test_on_armax_data_rls_has_the_bias_that_theory_predicts_and_els_has_none():
    a, b, c = -0.8, 1.0, 0.7
    u = rid.input_signal("white", 5000, runs=40)
    y = rid.Model(a=[a], b=[b], c=[c]).simulate(u, noise=1, runs=40)
    variance = (b**2 + 1 + c**2 - 2 * a * c) / (1 - a**2)
    rows = rid.arx_many(y=y, u=u, na=1, nb=1)
    bias = repeated.bias(rid.RLS().run_many(rows.phi, rows.y).theta, [a, b])[-1]
    assert_allclose(bias, [-c / variance, 0], atol=0.006)
    for residual, p0 in (("after", 1e3), ("before", 0.1)):
        runs = rid.ELS(na=1, nb=1, nc=1, p0=p0, residual=residual).run_many(y=y, u=u)
        assert_allclose(np.median(runs.theta[:, -1], axis=0), [a, b, c], atol=0.012)


@pytest.mark.parametrize("residual", ["after", "before"])
def test_els_is_rls_on_its_own_past_errors(residual):
    estimator = rid.ELS(na=2, nb=2, nc=2, nk=3, forgetting=0.99, residual=residual)
    trace, phi = estimator.run(y=Y, u=U), estimator.regressors(y=Y, u=U)
    assert_array_equal(phi[4:, :4], rid.arx(y=Y, u=U, na=2, nb=2, nk=3).phi)
    assert_allclose(trace.theta, rid.RLS(forgetting=0.99).run(phi, Y).theta, atol=1e-9)
    errors = Y - (phi * trace.theta).sum(axis=1) if residual == "after" else trace.error
    assert_allclose(phi[6:, 4:], np.column_stack([errors[5:-1], errors[4:-2]]), atol=1e-9)


def test_els_continues_from_a_state_and_survives_gaps():
    y = Y.copy()
    y[[0, 100]] = np.nan
    whole = ELS.run(y=y, u=U)
    state = ELS.start()
    for output, value in zip(y[:101], U[:101], strict=True):
        state = ELS.step(state, y=output, u=value)
    assert_array_equal(ELS.run(y=y[101:], u=U[101:], start=state).theta, whole.theta[101:])
    assert_array_equal(whole.theta[102], whole.theta[99])
    assert_allclose(whole.theta[-1], ARMAX.theta, atol=0.2)


def test_els_reports_windup():
    with pytest.warns(rid.DivergenceWarning):
        trace = rid.ELS(na=1, nb=1, forgetting=0.9).run(y=np.zeros(9000), u=np.zeros(9000))
    assert 6000 < trace.diverged_at < 7000


def test_the_true_model_predicts_all_but_the_noise_and_runs_free_without_it():
    noise = 0.5 * rid.scenarios.stream(0, "noise").standard_normal(len(U))
    assert_allclose((Y - ARMAX.predict(y=Y, u=U))[60:], noise[60:], atol=1e-9)
    assert_allclose(ARMAX.free_run(y=Y, u=U, start=50)[200:], ARMAX.simulate(U)[200:], atol=1e-6)


def test_a_free_run_restarts_after_a_gap_but_not_after_an_overflow():
    u, clean = U.copy(), ARMAX.simulate(U)
    u[100] = np.nan
    free = ARMAX.free_run(y=clean, u=u)
    assert np.isnan(free[101:103]).all()
    assert_allclose(free[103:], clean[103:], atol=1e-9)
    runaway = rid.Model(a=[-50, 60], b=[1]).free_run(y=Y, u=U)
    assert diagnostics.fit_percent(Y[300:], runaway[300:]) == -np.inf


@pytest.mark.parametrize(
    ("kind", "order"),
    [("step", 1), ("sine", 2), ("two-sines", 4), ("prbs", 8), ("white", 8), ("coloured", 8)],
)
def test_inputs_have_unit_power_and_the_textbook_order_of_excitation(kind, order):
    u = rid.input_signal(kind, 2000, runs=30)
    assert_array_equal(u[0], rid.input_signal(kind, 2000))
    assert np.mean(u**2) == pytest.approx(1, abs=0.05)
    assert diagnostics.excitation_order(1e-9 * u[0], 8) == order


def test_correlations_agree_with_statsmodels():
    assert_allclose(diagnostics.autocorrelation(Y, 9), acf(Y, nlags=9))
    assert_allclose(diagnostics.cross_correlation(Y, U, 9), ccf(Y, U, adjusted=False)[:10])


def test_fit_is_100_when_perfect_and_0_for_the_mean():
    assert diagnostics.fit_percent([1, 2, np.nan, 6], [1, 2, 9, 6]) == 100
    assert diagnostics.fit_percent([1, 2, 6], [3, 3, 3]) == pytest.approx(0)


def test_a_band_holds_the_middle_runs_and_a_diverged_run_counts_as_the_worst():
    values = np.arange(100.0)[::-1].copy()
    band = repeated.band(values)
    assert (band.low, band.median, band.high) == (5, 49.5, 94)
    values[-6:] = np.nan
    assert np.isnan(repeated.band(values).high)
    assert np.isnan(repeated.learning_curve(values))


def test_settling_is_the_last_exit_from_the_tolerance():
    assert repeated.settling_time([5, 0, np.inf, 0, 0], 1) == 3
    assert repeated.settling_time([0, 0, np.nan], 1) is None
    assert_allclose(repeated.distances([[[4, 5]]], [1, 1]), [[5]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rid.arx(y=Y, na=1, nb=2), "no u"),
        (lambda: rid.arx(y=Y, u=U), "every order is 0"),
        (lambda: rid.arx(y=Y, u=U[1:], nb=1), "399 rows"),
        (lambda: rid.arx(y=Y, u=U, nb=[1, 2]), "2 values"),
        (lambda: rid.arx(y=Y, u=U, nb=1, nk=-1), "nk is -1"),
        (lambda: rid.arx(y=Y, u=U, na=1.5), "na is 1.5"),
        (lambda: rid.arx(y=[1, 2], na=2), "at least 3"),
        (lambda: rid.ELS(forgetting=2), "forgetting is 2"),
        (lambda: rid.ELS(nc=-1), "nc is -1"),
        (lambda: ELS.run(y=Y), "no u"),
        (lambda: ELS.run(y=Y, u=U, start=rid.RLS().start(6)), "state that ELS made"),
        (lambda: rid.Model.from_theta([1, 2], na=3), "need 3"),
        (lambda: ARMAX.simulate(np.ones((9, 2))), "2 inputs"),
        (lambda: rid.input_signal("pink", 9), "one of"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rid.InputError, match=message):
        call()


@given(st.integers(0, 99), st.integers(1, 5), st.integers(0, 4), st.sampled_from([(30,), (3, 30)]))
def test_the_filter_is_scipys(seed, zeros, poles, shape):
    random = np.random.default_rng(seed)
    b, a = random.normal(size=zeros), np.r_[1, random.normal(size=poles) / 3]
    x = random.normal(size=shape)
    np.testing.assert_allclose(filtered(b, a, x), signal.lfilter(b, a, x), rtol=1e-9, atol=1e-12)


def test_the_prbs_is_scipys_sequence_from_some_point_on():
    ours, theirs = rid.input_signal("prbs", 511), 2.0 * signal.max_len_seq(9)[0] - 1
    assert any(np.array_equal(ours, np.roll(theirs, shift)) for shift in range(511))
