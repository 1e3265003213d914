"""The course's problems in parts, against the library, simulations and students who round."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import rid_core as rid
from lessons import course
from tests.lessons.wrong_parts import response_with, steps_of


def problem(key):
    slug, name = key.split("/")
    return course.lesson(slug).exercises[name]


def test_a_draw_keeps_its_numbers_because_drafts_and_printed_exams_refer_to_it():
    values = problem("rls/two-steps").values(1)
    assert [values[name].tolist() for name in ("phi(1)", "y(1)", "y(2)")] == [[1, -1], 5, -2]


@pytest.mark.parametrize("draw", range(5))
def test_two_steps_are_those_of_the_library(draw):
    v = problem("rls/two-steps").values(draw)
    Phi, Y = np.array([v["phi(1)"], v["phi(2)"]]), np.array([v["y(1)"], v["y(2)"]])
    for t in (1, 2):
        run = rid.RLS(p0=v["P(0)"], theta0=v["theta_hat(0)"]).run(Phi[:t], Y[:t], keep_p=True)
        assert_allclose(v[f"theta_hat({t})"], run.theta[-1], atol=1e-12)
        assert_allclose(v[f"P({t})"], run.P[-1], atol=1e-12)


@pytest.mark.parametrize("draw", range(5))
def test_a_batch_and_one_update_give_the_fit_of_all_readings(draw):
    v = problem("rls/batch-then-update").values(draw)
    Phi, Y = np.vstack([v["Phi"], v["phi"]]), np.append(v["Y"], v["y"])
    assert_allclose(v["theta_hat"], np.linalg.lstsq(v["Phi"], v["Y"])[0], atol=1e-12)
    assert_allclose(v["theta_hat(t)"], np.linalg.lstsq(Phi, Y)[0], atol=1e-12)
    assert_allclose(v["P(t)"], np.linalg.inv(Phi.T @ Phi), atol=1e-12)


@pytest.mark.parametrize("draw", range(3))
def test_the_variance_of_the_slope_is_that_of_repeated_fits(draw):
    v = problem("least-squares/fit-by-hand").values(draw)
    assert_allclose(v["theta_hat"], np.linalg.lstsq(v["Phi"], v["Y"])[0], atol=1e-12)
    noise = v["sigma"] * np.random.default_rng(draw).normal(size=(4, 100_000))
    assert np.linalg.lstsq(v["Phi"], noise)[0][1].var() == pytest.approx(v["v"], rel=0.02)


@pytest.mark.parametrize("draw", range(3))
def test_the_variance_and_the_lag_are_those_of_rls_with_forgetting(draw):
    v, count = problem("forgetting/variance").values(draw), 200_000
    theta = v["delta"] * np.arange(count)
    y = theta + v["sigma"] * np.random.default_rng(draw).normal(size=count)
    for forgetting, lag, variance in (("lambda", "d", "v"), ("lambda_1", "D", "v_1")):
        run = rid.RLS(forgetting=float(v[forgetting])).run(np.ones((count, 1)), y)
        errors = (theta - run.theta[:, 0])[200:]
        assert errors.mean() == pytest.approx(v[lag], abs=0.01 * v["sigma"])
        assert errors.var() == pytest.approx(v[variance], rel=0.04)


@pytest.mark.parametrize("draw", range(5))
def test_the_bias_is_that_of_a_long_record(draw):
    v = problem("coloured-noise/bias").values(draw)
    u, e = np.random.default_rng(draw).normal(size=(2, 500_000))
    u, noise = v["sigma_u"] * u, lfilter([1, v["c_1"]], 1, v["sigma"] * e)
    y = lfilter([0, v["b"]], [1, v["a_1"]], u) + lfilter([1], [1, v["a_1"]], noise)
    a, b = np.linalg.lstsq(np.column_stack([-y[:-1], u[:-1]]), y[1:])[0]
    assert_allclose([noise.var(), y.var()], [v["w"], v["m"]], rtol=0.015)
    assert a == pytest.approx(v["a_hat_1"], abs=0.004)
    assert b == pytest.approx(v["b"], abs=0.03)


@pytest.mark.parametrize("draw", range(5))
def test_two_kalman_cycles_give_the_mean_and_variance_given_both_readings(draw):
    v = problem("kalman/two-steps").values(draw)
    walk = v["P_c(0)"] + v["R_1"] * np.array([[1, 1], [1, 2]])
    weights = np.linalg.solve(walk + v["R_2"] * np.eye(2), walk[1])
    errors = np.array([v["y(1)"], v["y(2)"]]) - v["theta_hat(0)"]
    assert v["theta_hat(2)"] == pytest.approx(v["theta_hat(0)"] + weights @ errors)
    assert v["P_c(2)"] == pytest.approx(walk[1, 1] - weights @ walk[1])


# These students take other routes than the exercises do. The function r rounds what they write.


def update(r, theta, P, phi, y):
    epsilon, g = r(y - r(phi @ theta)), r(P @ phi)
    d = r(1 + r(phi @ g))
    K = r(g / d)
    new_P = r(r(np.eye(2) - r(np.outer(K, phi))) @ P)
    return [epsilon, g, d, K, r(theta + r(K * epsilon)), new_P]


def two_steps(r, v):
    first = update(r, v["theta_hat(0)"], v["P(0)"], v["phi(1)"], v["y(1)"])
    return first + update(r, *first[-2:], v["phi(2)"], v["y(2)"])


def fit(r, v):
    R, b = v["Phi"].T @ v["Phi"], v["Phi"].T @ v["Y"]
    P = r(np.linalg.inv(R))
    return [R, b, P, r(r(P * b).sum(axis=1))]


def batch_then_update(r, v):
    R, b, P, theta = fit(r, v)
    return [R, b, P, theta, *update(r, theta, P, v["phi"], v["y"])]


def fit_by_hand(r, v):
    found = fit(r, v)
    return [*found, r(v["sigma"] ** 2 * found[2][1, 1])]


def variance(r, v):
    def of(forgetting):
        return r(v["sigma"] ** 2 * r((1 - forgetting) ** 2 / r(1 - forgetting**2)))

    lag = r(r(v["lambda"] / (1 - v["lambda"])) * v["delta"])
    best = r(1 - r(v["delta"] / (v["D"] + v["delta"])))
    noise = of(v["lambda"])
    return [r(1 - v["lambda"]), noise, lag, r(r(lag**2) + noise), best, of(best)]


def bias(r, v):
    w, product = r(v["sigma"] ** 2 * r(1 + v["c_1"] ** 2)), r(v["c_1"] * v["sigma"] ** 2)
    top = r(r((v["b"] * v["sigma_u"]) ** 2) + w - r(2 * v["a_1"] * product))
    m = r(top / (1 - v["a_1"] ** 2))
    return [w, product, m, r(-product / m), r(v["a_1"] - r(product / m))]


def kalman(r, v):
    theta, corrected, found = v["theta_hat(0)"], v["P_c(0)"], []
    for y in (v["y(1)"], v["y(2)"]):
        P = r(corrected + v["R_1"])
        K = r(P / r(P + v["R_2"]))
        theta, corrected = r(r((1 - K) * theta) + r(K * y)), r((1 - K) * P)
        found += [P, K, theta, corrected]
    return found


STUDENTS = {
    "rls/two-steps": two_steps,
    "rls/batch-then-update": batch_then_update,
    "least-squares/fit-by-hand": fit_by_hand,
    "forgetting/variance": variance,
    "coloured-noise/bias": bias,
    "kalman/two-steps": kalman,
}


def rounding_to(digits):
    return np.vectorize(lambda x: float(f"{x:.{digits}g}"))


@pytest.mark.parametrize("key", STUDENTS)
@pytest.mark.parametrize(("digits", "share"), [(3, 0.95), (4, 1)])
def test_a_student_who_rounds_every_value_is_right(key, digits, share):
    exercise, marks = problem(key), []
    for draw in range(40):
        found = STUDENTS[key](rounding_to(digits), exercise.values(draw))
        steps = zip(steps_of(exercise), found, strict=True)
        values = {step.name: value for step, value in steps if draw % 2 or not step.optional}
        marks.append(exercise.mark(response_with(exercise, draw, values)))
    assert np.mean([mark.right for mark in marks]) >= share
    assert all(mark.right or mark.nearly for mark in marks)
