"""Runs every compiled loop. The same text runs here under Numba, and in the browser's Python."""

import warnings

import numpy as np

import rid_core as rid
from lessons import course
from lessons.kit.lab.methods import METHODS

RANDOM = np.random.default_rng(5)
WIDE = RANDOM.normal(size=(300, 30))
PHI, U = WIDE[:, :3], WIDE[:, 0]
Y = PHI @ [1, -2, 0.5] + 0.1 * RANDOM.normal(size=300)
Y[40] = np.nan
FORMS = (rid.RLS, rid.JosephRLS, rid.InformationRLS, rid.SquareRootRLS)
RULES = (
    course.lesson("forgetting").rule.text,
    "R(0) = I\nR(t) = R + phi*phi'\ntheta_hat(t) = theta_hat + inv(R(t))*phi*(y - phi'*theta_hat)",
    "theta_hat(t) = theta_hat + 0.1*sign(phi)*min(1, max(-1, y - phi'*theta_hat))"
    "/sqrt(abs(t) + norm(phi))",
    "e(n) = d(n) - x(n)'*w(n)\n"
    "g(n) = exp(-e(n)^2/9) if abs(e(n)) > 0.1 and mod(n, 3) != 0,"
    " log(2 + sin(n)*cos(e(n))) otherwise\n"
    "w(n+1) = w(n) + 0.1*g(n)*tanh(e(n))*x(n)/max(abs(x(n))),  n = 1, 2, ...",
)
ESTIMATORS = [
    *(form(forgetting=0.97, precision=each) for form in FORMS for each in ("double", "single")),
    *(form(forgetting=0.8, max_trace=0.5) for form in (*FORMS, rid.DirectionalRLS)),
    rid.RLS(constraint=([[1, 1, 1]], [0])),
    rid.SquareRootRLS(p0=np.inf),
    rid.RLS(forgetting=0.999, theta0=[1e6, 0, 0], p0=1e-9, precision="single"),
    rid.SlidingWindowLS(window=20),
    rid.Kalman(drift=1e-3),
    rid.Kalman(drift=1e-3, p0=1e18),
    rid.Kaczmarz(),
    rid.Projection(gamma=0.5, alpha=0.1),
    rid.StochasticApproximation(),
    rid.LMS(gamma=0.05),
    rid.LMS(gamma=50),
    *map(rid.Rule, RULES),
]
ESTIMATORS += [
    method.kind(**method.arguments(course.lab("compare").settings(), "1"))
    for method in METHODS.values()
    if method.takes == "rows" and method.kind not in map(type, ESTIMATORS)
]


def traces():
    for i, estimator in enumerate(ESTIMATORS):
        single = " single" * (getattr(estimator, "precision", "") == "single")
        yield f"{i} {type(estimator).__name__}{single}", estimator.run(PHI, Y, keep_p=True)
    for n in (1, 2, 30):
        yield f"RLS of {n}", rid.RLS(forgetting=0.99).run(WIDE[:, :n], Y)
    yield "complex", rid.RLS().run(PHI + 1j * WIDE[:, 3:6], Y)
    yield "RIV", rid.RIV(forgetting=0.99).run(PHI, Y, PHI + WIDE[:, 3:6], keep_p=True)
    y = rid.Model(a=[-1.2, 0.5], b=[1, 0.5], c=[0.6]).simulate(U, noise=0.2, seed=1)
    yield "ELS", rid.ELS(na=2, nb=2, nc=1).run(y=y, u=U)
    yield "ELS as a rule", rid.Rule(course.lesson("coloured-noise").rule.text).run(y=y, u=U)
    yield "RPEM", rid.RPEM(nb=2, nc=1, nd=2, nf=2).run(y=y, u=U)
    filter_ = rid.StateKalman(A=[[0.9, 1], [0, 0.8]], B=[0, 1], C=[1, 0], drift=0.1)
    yield "StateKalman", filter_.run(y=y, u=U)
    yield "StateKalman, precise", rid.StateKalman(A=1, C=1, noise_variance=1e-18).run(y=y)


def arrays():
    for name, trace in traces():
        for part in ("theta", "error", "gain", "P"):
            if (value := getattr(trace, part)) is not None:
                yield f"{name}: {part}", value
        yield f"{name}: trouble", [len(trace.warnings), trace.diverged_at or 0]
    yield "mean", rid.recursive_mean(Y)
    yield "step", rid.RLS().step(rid.RLS().start(3), PHI[0], 1.0).theta
    yield "prediction", rid.Model(a=[-0.8], b=[1], c=[0.5]).predict(y=Y, u=U)
    lesson = course.lesson("self-tuning")
    for key, preset in lesson.presets.items():
        for name, column in lesson.lab.view(**preset.settings).data.items():
            yield f"self-tuning, {key}: {name}", np.asarray(column)[:60]


def results():
    with warnings.catch_warnings(action="ignore"):
        return {
            name: np.nan_to_num(np.real(value).astype(float), nan=-7, posinf=7, neginf=-77).tolist()
            for name, value in arrays()
        }
