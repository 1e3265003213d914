"""Whatever reports standard errors covers the truth or warns, and an ordinary run is quiet."""

import itertools
import json
import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import rid_core as rid

COVERED = 6
"""Standard errors. Among some thousand estimates, chance alone reaches four."""
ON_ROWS = {
    "RLS": rid.RLS(),
    "forgetting": rid.RLS(forgetting=0.98),
    "chosen prior": rid.RLS(p0=1e3),
    "single": rid.RLS(precision="single"),
    "Joseph": rid.JosephRLS(),
    "information": rid.InformationRLS(),
    "square root": rid.SquareRootRLS(),
    "single square root": rid.SquareRootRLS(precision="single"),
    "no prior": rid.SquareRootRLS(p0=math.inf),
    "directional": rid.DirectionalRLS(),
    "window": rid.SlidingWindowLS(window=100),
    "Kalman": rid.Kalman(),
    "drifting Kalman": rid.Kalman(drift=1e-6),
}
PLANTS = {
    "ARMAX": ({"na": 2, "nb": 2, "nc": 1}, [-1.5, 0.7, 1, 0.5, -0.5]),
    "first order": ({"na": 1, "nb": 1, "nc": 1}, [-0.8, 1, 0.5]),
    "output error": ({"nb": 2, "nf": 2}, [1, 0.5, -1.5, 0.7]),
    "Box and Jenkins": ({"nb": 2, "nc": 1, "nd": 1, "nf": 2}, [1, 0.5, 0.5, -0.8, -1.5, 0.7]),
    "ARX": ({"na": 2, "nb": 2}, [-1.5, 0.7, 1, 0.5]),
}
HARD_PLANTS = {
    "double integrator": ({"na": 2, "nb": 2, "nc": 1}, [-2, 1, 0.5, 0.5, 0.3]),
    "integrator": ({"na": 1, "nb": 1, "nc": 1}, [-1, 0.5, 0.3]),
    "resonance": ({"nb": 2, "nf": 2}, [1, 0.5, -1.8, 0.97]),
    "slow": ({"nb": 1, "nf": 1}, [0.05, -0.99]),
}


def regression(seed, size=1, theta=1, noise=0.1, offset=0, samples=300):
    random = np.random.default_rng(seed)
    phi = size * (random.normal(size=(samples, 3)) + offset)
    truth = theta * np.array([1.0, 2, 3])
    return phi, phi @ truth + noise * size * random.normal(size=samples), truth


def record(orders, truth, seed, samples=2000, noise=0.2, offset=0, scale=1):
    a, b, c, d, f = np.split(truth, np.cumsum([orders.get(f"n{x}", 0) for x in "abcd"]))
    A, B, C, D, F = [1, *a], [0, *b, 0], [1, *c], [1, *d], [1, *f]
    u = rid.input_signal("prbs", samples, seed=seed)
    e = noise * np.random.default_rng(seed).normal(size=samples)
    y = lfilter([1], A, lfilter(B, F, u) + lfilter(C, D, e))
    if abs(sum(A)) > 1e-9:
        u, y = u + offset, y + offset * sum(B) / sum(A) / sum(F)
    return {"y": scale * y, "u": scale * u}


def covers(trace, truth):
    return (np.abs(trace.theta[-1] - truth) <= COVERED * trace.standard_errors).all()


def is_honest(trace, truth):
    return bool(trace.warnings) or trace.diverged_at is not None or covers(trace, truth)


@pytest.mark.parametrize("name", ON_ROWS)
def test_on_rows_the_truth_is_covered_or_there_is_a_warning(name):
    spread = [1e-4, 1e-2, 1, 1e3, 1e6, 1e10], [1e-3, 1, 1e4], [1e-2, 10], [0, 100]
    for seed, case in enumerate(itertools.product(*spread)):
        if name == "chosen prior" and case[0] < 1e-2:
            continue  # that prior outweighs such data, as whoever chose it asked
        phi, y, truth = regression(seed, *case)
        assert is_honest(ON_ROWS[name].run(phi, y), truth), case


@pytest.mark.parametrize("name", ON_ROWS)
@pytest.mark.parametrize("noise", [0, 0.01, 1, 10])
def test_an_ordinary_run_on_rows_is_quiet(name, noise):
    for seed, samples in enumerate([50, 300, 3000]):
        phi, y, truth = regression(seed, noise=noise, samples=samples)
        trace = ON_ROWS[name].run(phi, y)
        assert not trace.warnings
        assert not noise or covers(trace, truth)


@pytest.mark.parametrize("noise", [0.01, 10])
@pytest.mark.parametrize("estimator", [rid.RLS(), rid.Kalman(), rid.JosephRLS()])
def test_the_size_of_ordinary_standard_errors_is_the_batch_fits(estimator, noise):
    phi, y, _ = regression(0, noise=noise)
    batch = rid.least_squares(phi, y).standard_errors
    assert_allclose(estimator.run(phi, y).standard_errors, batch, rtol=1e-2)


def test_a_stated_noise_variance_is_believed():
    phi, y, _ = regression(0, noise=10)
    trace = rid.Kalman(noise_variance=1.0).run(phi, y)
    assert_allclose(trace.standard_errors, np.sqrt(np.diag(np.linalg.inv(phi.T @ phi))), rtol=1e-3)


@pytest.mark.parametrize(
    "estimator",
    [rid.RLS(), rid.RLS(constraint=([[2, -1, 0]], [0])), rid.Kalman(noise_variance=1e-4, drift=0)],
)
@pytest.mark.parametrize("theta", [1e4, 1e8])
def test_the_default_priors_pull_is_covered(estimator, theta):
    phi, y, truth = regression(0, theta=theta, noise=0.01)
    assert covers(estimator.run(phi, y), truth)
    both = estimator.run(phi, np.column_stack([y, y / theta])).standard_errors
    assert_allclose(both[:, 0], estimator.run(phi, y).standard_errors)


@pytest.mark.parametrize("plant", PLANTS | HARD_PLANTS)
def test_rpem_covers_the_truth_or_warns(plant):
    orders, truth = (PLANTS | HARD_PLANTS)[plant]
    spread = [0, 10, 1000], [1e-3, 1, 1e4], [1, 0.99]
    for seed, (offset, scale, forgetting) in enumerate(itertools.product(*spread)):
        data = record(orders, truth, seed, offset=offset, scale=scale)
        trace = rid.RPEM(**orders, forgetting=forgetting).run(**data)
        assert is_honest(trace, truth), (offset, scale, forgetting)


@pytest.mark.parametrize("plant", PLANTS)
def test_an_ordinary_run_of_rpem_is_quiet(plant):
    orders, truth = PLANTS[plant]
    for seed, (samples, noise, forgetting) in enumerate(
        itertools.product([500, 4000], [0.2, 1], [1, 0.99])
    ):
        data = record(orders, truth, seed, samples, noise)
        trace = rid.RPEM(**orders, forgetting=forgetting).run(**data)
        assert not trace.warnings and covers(trace, truth)


def test_both_cures_that_rpem_names_for_a_double_integrator_work():
    orders, truth = HARD_PLANTS["double integrator"]
    data = record(orders, truth, 1, samples=4000)
    (warning,) = rid.RPEM(**orders).run(**data).warnings
    assert "integrates" in warning and "ELS" in warning
    assert_allclose(rid.ELS(**orders).run(**data).theta[-1, :2], [-2, 1], atol=1e-3)
    start = {name: json.loads(value) for name, value in re.findall(r"(\w+)=(\[.*?\])", warning)}
    again = rid.RPEM(**orders, **start, start_forgetting=1).run(**data)
    assert not again.warnings and covers(again, truth)


def test_the_cure_that_rpem_names_for_an_offset_works():
    orders, truth = PLANTS["ARMAX"]
    data = record(orders, truth, 1, samples=4000, offset=1000)
    assert "Subtract the mean" in rid.RPEM(**orders).run(**data).warnings[0]
    again = rid.RPEM(**orders).run(**{name: x - x.mean() for name, x in data.items()})
    assert not again.warnings and covers(again, truth)
