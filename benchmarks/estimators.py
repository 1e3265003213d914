"""The estimators' speed and memory beside other libraries: python -m benchmarks.estimators"""

import math
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from filterpy.kalman import KalmanFilter
from padasip import filters
from statsmodels.regression.recursive_ls import RecursiveLS

import rid_core as rid
from lessons.kit import Array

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
    repeated_runs(results)
    memory(results)
    results.finish()
