"""The estimators' speed and memory beside other libraries: python -m benchmarks.estimators"""

import math
import tracemalloc
from collections.abc import Callable
from functools import partial
from types import FunctionType

import numpy as np
import polars as pl
import polars_ols
from filterpy.kalman import KalmanFilter
from padasip import filters
from statsmodels.regression.recursive_ls import RecursiveLS

import rid_core as rid
from lessons.kit import Array
from rid_core.estimators.kernels import rls_blocked
from rid_core.estimators.kernels.run_statistics import new_ledger
from rid_core.loops import compiled

from .report import Report, best_seconds

N = 4
RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(1_000_000, N))
Y = PHI @ [1.0, 2, 3, 4] + RANDOM.normal(size=len(PHI))
RLS = rid.RLS(forgetting=0.99)


def padasip(kind: type, mu: float) -> Callable[[Array, Array], object]:
    return lambda phi, y: kind(N, mu=mu, w="zeros").run(y, phi)


def filterpy(phi: Array, y: Array) -> None:
    kalman = KalmanFilter(N, 1)
    kalman.Q *= 1e-4
    for row, output in zip(phi, y, strict=True):
        kalman.update(output, H=row[None])
        kalman.predict()


PADASIP_RLS = padasip(filters.FilterRLS, 0.99)
PEERS = [
    (RLS, "padasip", PADASIP_RLS, 100),
    (rid.InformationRLS(forgetting=0.99), "padasip", PADASIP_RLS, 20),
    (rid.JosephRLS(forgetting=0.99), "padasip", PADASIP_RLS, 20),
    (rid.SquareRootRLS(forgetting=0.99, p0=math.inf), "padasip", PADASIP_RLS, 20),
    (rid.Kalman(drift=1e-4), "filterpy", filterpy, 20),
    (rid.Kaczmarz(), "padasip", padasip(filters.FilterNLMS, 1.0), 20),
    (rid.Projection(gamma=0.5), "padasip", padasip(filters.FilterNLMS, 0.5), 20),
    (rid.LMS(gamma=0.01), "padasip", padasip(filters.FilterLMS, 0.01), 20),
]
WITHOUT_PEER = [rid.SlidingWindowLS(window=100), rid.StochasticApproximation()]


def speed(report: Report) -> None:
    phi, y = PHI[:20_000], Y[:20_000]
    model = RecursiveLS(y, phi)
    ours, theirs = best_seconds(partial(RLS.run, phi, y), partial(model.filter, return_ssm=True))
    report.figure("RLS, microseconds a sample", 1e6 * ours / len(y))
    report.figure("RLS, times as fast as statsmodels' filter", theirs / ours, least=15)
    for estimator, library, peer, target in PEERS:
        ours, theirs = best_seconds(partial(estimator.run, phi, y), partial(peer, phi, y))
        name = f"{type(estimator).__name__}, times as fast as {library}"
        report.figure(name, theirs / ours, least=target)
    short, long = best_seconds(
        partial(RLS.run, PHI[:100_000], Y[:100_000]), partial(RLS.run, PHI, Y)
    )
    report.figure("RLS, time for 1,000,000 samples over 100,000", long / short, least=7, most=13)


def against_polars(report: Report) -> None:
    """Both give the estimate after every sample, and are checked to agree on the last."""
    for n, samples, target in ((4, 200_000, 8), (16, 50_000, 6), (50, 10_000, 6), (256, 1500, 6)):
        phi = RANDOM.normal(size=(samples, n))
        y = phi.sum(axis=1) + RANDOM.normal(size=samples)
        frame = pl.DataFrame({f"x{i}": phi[:, i] for i in range(n)} | {"y": y})
        settings = polars_ols.RLSKwargs(half_life=500.0, initial_state_covariance=100.0)
        query = polars_ols.compute_recursive_least_squares(
            pl.col("y"), *map(pl.col, frame.columns[:n]), mode="coefficients", rls_kwargs=settings
        )
        run = partial(rid.RLS(forgetting=0.5 ** (1 / 500), p0=100).run, phi, y)
        last = list(frame.select(query).item(-1, 0).values())
        np.testing.assert_allclose(run().theta[-1], last, atol=1e-6)
        ours, theirs = best_seconds(run, partial(frame.select, query), rounds=7)
        report.figure(f"RLS, times as fast as polars-ols, n = {n}", theirs / ours, least=target)


def single_steps(report: Report) -> None:
    samples = list(zip(PHI[:20_000], Y[:20_000], strict=True))

    def step() -> None:
        state = RLS.start(N)
        for phi, y in samples:
            state = RLS.step(state, phi, y)

    def adapt() -> None:
        peer = filters.FilterRLS(N, mu=0.99, w="zeros")
        for phi, y in samples:
            peer.adapt(y, phi)

    ours, theirs = best_seconds(step, adapt)
    report.figure("RLS.step, times as fast as padasip's adapt", theirs / ours, least=2)


def against_rls(report: Report) -> None:
    """With as many parameters as RLS has."""
    phi, y, u = PHI[:200_000], Y[:200_000], PHI[:200_000, 0].copy()
    instruments = phi + 0.1 * PHI[-200_000:]
    output = rid.Model(a=[-0.8], b=[1.0, 0.5], c=[0.5]).simulate(u, noise=0.3, seed=0)
    rls, riv, rpem = best_seconds(
        partial(RLS.run, phi, y),
        partial(rid.RIV(forgetting=0.99).run, phi, y, instruments),
        partial(rid.RPEM(na=1, nb=2, nc=1, forgetting=0.99).run, y=output, u=u),
    )
    report.figure("RIV's time over RLS's", riv / rls, most=5)
    report.figure("RPEM's time over RLS's", rpem / rls, most=5)


def cost_of_the_checks(report: Report) -> None:
    """The same loop, compiled once more with nothing to tally and so nothing to watch."""
    bare = vars(rls_blocked.loop)["function"]
    scope = bare.__globals__ | {"tally": compiled(_no_tally)}
    without = compiled(FunctionType(bare.__code__, scope, "without_checks"))
    phi, y = PHI[:200_000], Y[:200_000]
    outputs = np.empty(phi.shape), np.empty(len(y)), np.empty(phi.shape), np.empty((0, N, N))

    def run(loop: Callable[..., int]) -> None:
        loop(np.array([0.99]), math.inf, phi, y, *outputs, new_ledger(N), np.zeros(N), np.eye(N))

    checked, unchecked = best_seconds(
        partial(run, rls_blocked.loop), partial(run, without), rounds=99
    )
    report.figure("RLS's loop with its checks, over one without", checked / unchecked, most=1.1)


def _no_tally(_ledger: Array, _forgetting: float, _loss: float) -> bool:
    return False


def repeated_runs(report: Report) -> None:
    phi, y = PHI[:50_000].reshape(100, 500, N), Y[:50_000].reshape(100, 500)
    six = [RLS, rid.Kalman(drift=1e-4), rid.LMS(), rid.Projection(), *WITHOUT_PEER]
    ours, theirs = best_seconds(
        lambda: [estimator.run_many(phi, y) for estimator in six],
        lambda: [PADASIP_RLS(phi[run], y[run]) for run in range(10)],
    )
    report.figure("6 estimators × 100 runs, over padasip's RLS × 10 runs", ours / theirs, most=1)


def memory(report: Report) -> None:
    for samples in (10_000, 1_000_000):
        phi, y, peaks = PHI[:samples], Y[:samples], []
        for estimator in [*(entry[0] for entry in PEERS), *WITHOUT_PEER]:
            tracemalloc.start()
            estimator.run(phi, y)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        ratio = max(peaks) / (phi.nbytes + y.nbytes)
        report.figure(f"Largest peak memory over the input's, {samples:,} samples", ratio, most=3)


if __name__ == "__main__":
    results = Report()
    speed(results)
    against_polars(results)
    single_steps(results)
    against_rls(results)
    cost_of_the_checks(results)
    repeated_runs(results)
    memory(results)
    results.finish()
