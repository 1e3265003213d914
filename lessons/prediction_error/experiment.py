"""RLS, ELS and RPEM on one simulated record."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

from .plants import Plant, plant_of

SAMPLES = 3000
TIMES = np.unique(np.geomspace(3, SAMPLES, 130).round().astype(int))
"""The samples, counted from 1, at which the estimates are drawn."""
LATE = slice(-(SAMPLES // 2), None)
"""The errors that are judged. Earlier ones come from estimates that are still moving."""


@dataclass(frozen=True)
class Outcome:
    """What one method made of the record."""

    trace: rid.Trace
    names: tuple[str, ...]
    model: rid.Model
    """From the input to the output, by the last estimate."""

    def path(self, name: str) -> Array:
        """One parameter at ``TIMES``. In a model with no f, its part is played by a₁."""
        column = self.names.index("a_1" if name == "f" and name not in self.names else name)
        return self.trace.theta[TIMES - 1 - SAMPLES, column]

    def final(self, name: str) -> float:
        return float(self.path(name)[-1])

    @property
    def mean_square(self) -> float:
        return float(np.mean(self.trace.error[LATE] ** 2))


@dataclass(frozen=True)
class Experiment:
    plant: Plant
    u: Array
    y: Array
    outcomes: dict[str, Outcome]
    theta0: Array
    psi: Array
    """(SAMPLES, n), RPEM's gradients."""
    least: float
    """The mean square of the late errors that the best θ makes."""

    @property
    def rpem(self) -> Outcome:
        return self.outcomes["RPEM"]

    def excess(self, name: str) -> float:
        return self.outcomes[name].mean_square / self.least


def experiment(s: Settings) -> Experiment:
    plant = plant_of(s.plant, s.pole)
    u = rid.input_signal("white", SAMPLES, seed=s.seed)
    y = plant.system.simulate(u, noise=s.noise, seed=s.seed)
    guess = {"b": s.guess_b, "f": s.guess_f} if plant.modes else {}
    theta0 = np.array([guess.get(name, 0.0) for name in plant.names])
    estimator = rid.RPEM(
        **plant.orders, p0=s.p0, theta0=theta0, start_forgetting=s.start_forgetting
    )
    trace = estimator.run(y=y, u=u, keep_p=True)
    rpem = Outcome(trace, plant.names, estimator.model(trace.theta[-1], noise=False))
    outcomes = _regressions(u, y, plant.order, s.noise) | {"RPEM": rpem}
    least = float(np.mean((y - plant.best_model.predict(y=y, u=u))[LATE] ** 2))
    return Experiment(plant, u, y, outcomes, theta0, estimator.gradients(y=y, u=u), least)


def _regressions(u: Array, y: Array, order: int, noise: float) -> dict[str, Outcome]:
    # The error covariance is σ²P, so this makes the first guess as unsure at every σ.
    p0, rows = noise**-2, rid.arx(y=y, u=u, na=order, nb=1)
    traces = {
        "RLS": rid.RLS(p0=p0).run(rows.phi, rows.y),
        "ELS": rid.ELS(na=order, nb=1, nc=order, p0=p0).run(y=y, u=u),
    }
    lags = range(1, order + 1)
    names = (*(f"a_{i}" for i in lags), "b", *(f"c_{i}" for i in lags))
    return {
        name: Outcome(
            trace,
            names[: trace.theta.shape[1]],
            rid.Model.from_theta(trace.theta[-1, : order + 1], na=order, nb=1),
        )
        for name, trace in traces.items()
    }
