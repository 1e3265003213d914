"""The simulated systems, and one method's score on a hundred runs of one of them."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings
from lessons.kit.lab.methods import METHODS
from lessons.kit.lab.plant import Plant, own_plant

RUNS, SAMPLES, LAST = 100, 500, 50
SETTLED = 100
"""Tracking is judged after this many samples."""
WILD = 10.0
"""The standard deviation of an outlier."""
PAUSE = slice(250, SAMPLES)
QUIET = 0.01
"""What is left of the input during the pause."""
SYSTEMS = {
    "fir": rid.Model(b=[1.0, -0.6, 0.4, 0.2]),
    "arx": rid.Model(a=[-1.2, 0.5], b=[1.0, 0.5]),
    "armax": rid.Model(a=[-0.8], b=[1.0], c=[0.7]),
    "oe": rid.Model(a=[-1.2, 0.5], b=[1.0, 0.5], c=[-1.2, 0.5]),
    "echo": rid.Model(b=0.8 ** np.arange(12) * np.cos(np.arange(12))),
    "gain": rid.Model(b=[1.0]),
}
_MOVES = {"constant": 0.0, "jump": 1.0, "ramp": 1.0, "wave": 0.4, "walk": 0.02}
"""How far b₁ moves. The a's stay put, so that the system stays stable."""


class Polynomials(NamedTuple):
    """The coefficients of a system that is not in ``SYSTEMS``."""

    a: tuple[float, ...]
    b: tuple[float, ...]
    c: tuple[float, ...] = ()


@dataclass(frozen=True)
class Scenario:
    system: str | Polynomials
    input: str
    amplitude: float
    noise: float
    change: str
    seed: int
    outliers: float = 0.0
    """The share of the readings that are wild."""
    plant: Plant | None = field(default=None, compare=False)
    """A typed plant. ``system`` is then that plant, with its output divided by ``unit``.

    The methods are given the true delay, so the input is simulated as it arrives after that delay.
    """

    @classmethod
    def of(cls, s: Settings) -> "Scenario":
        """Raises ``PlantError`` for a typed plant that cannot be used."""
        plant = own_plant(s)
        system = Polynomials(plant.a, tuple(b / plant.size for b in plant.b)) if plant else s.system
        return cls(system, s.input, s.amplitude, s.noise, s.change, s.seed, s.outliers, plant)

    @property
    def unit(self) -> float:
        """Times this, a simulated b is in the units of the plant as it was typed."""
        return self.plant.size if self.plant else 1.0

    def as_typed(self, b: Array) -> Array:
        with np.errstate(over="ignore"):  # of an estimate that diverges
            return self.unit * b

    @property
    def model(self) -> rid.Model:
        system = self.system
        return SYSTEMS[system] if isinstance(system, str) else rid.Model(**system._asdict())

    @property
    def watched(self) -> int:
        """The place of the parameter that is plotted: b₁, or a₁ if there is no input."""
        return self.orders["na"] if self.amplitude else 0

    @property
    def orders(self) -> dict[str, Any]:
        model = self.model
        return {
            "na": np.size(model.a),
            "nb": len(model.theta) - np.size(model.a) - np.size(model.c),
        }


@dataclass(frozen=True)
class Data:
    u: Array
    y: Array
    rows: rid.Regression
    truth: Array
    """(SAMPLES, n), the a's and b's."""


@dataclass(frozen=True)
class Score:
    band: rid.repeated.Band
    """Of the distance to the truth."""
    final: float
    """The root-mean-square distance over the last samples of all runs."""
    tracking: float
    """The same over all but the first samples."""
    first_run: Array
    """Its estimate of b₁."""
    diverged: int
    products: int


@lru_cache(maxsize=3)
def simulate(scenario: Scenario) -> Data:
    model, orders = scenario.model, scenario.orders
    na, nb = orders["na"], orders["nb"]
    past, kind = max(na, nb), "white" if scenario.input == "pause" else scenario.input
    u = scenario.amplitude * rid.input_signal(kind, past + SAMPLES, seed=scenario.seed, runs=RUNS)
    if scenario.input == "pause":
        u[:, past:][:, PAUSE] *= QUIET
    by = _MOVES[scenario.change] * np.eye(na + nb)[na]
    truth = rid.scenarios.parameter_path(
        model.theta[: na + nb], SAMPLES, change=scenario.change, by=by, seed=scenario.seed
    )
    # The change in b₁ acts as a second input, which passes through the same A.
    extra = np.zeros_like(u)
    extra[:, past:] = (truth[:, na] - truth[0, na]) * u[:, past - 1 : -1]
    varying = rid.Model(a=model.a, b=[truth[0, na:], np.ones(1)], c=model.c, nk=[1, 0])
    y = varying.simulate(np.dstack([u, extra]), noise=scenario.noise, seed=scenario.seed, runs=RUNS)
    if scenario.outliers:
        random = np.random.default_rng([scenario.seed, 1])
        y = y + WILD * random.standard_normal(y.shape) * (
            random.random(y.shape) < scenario.outliers
        )
    return Data(u, y, rid.arx_many(y=y, u=u, **orders), truth)


@lru_cache(maxsize=64)
def score(scenario: Scenario, name: str, **arguments: Any) -> Score:
    data, method = simulate(scenario), METHODS[name]
    orders, record = scenario.orders, {"y": data.y, "u": data.u}
    columns, nc = np.arange(data.truth.shape[1]), max(1, np.size(scenario.model.c))
    if name == "rpem" and scenario.system == "oe":  # its θ is then (b, f)
        runs = rid.RPEM(nb=orders["nb"], nf=orders["na"], **arguments).run_many(**record)
        columns = np.roll(columns, orders["na"])
    elif method.takes == "record":
        runs = method.kind(nc=nc, **orders, **arguments).run_many(**record)
    elif method.takes == "instruments":
        runs = method.kind(**arguments).run_many(
            data.rows.phi, data.rows.y, _instruments(data, **orders)
        )
    else:
        runs = method.kind(**arguments).run_many(data.rows.phi, data.rows.y)
    theta = runs.theta[:, -SAMPLES:, : len(columns)]
    theta = theta if columns[0] == 0 else theta[..., columns]
    products = method.products(runs.theta.shape[-1])
    return scored(scenario, theta, int(runs.diverged.sum()), products)


def scored(scenario: Scenario, theta: Array, diverged: int, products: int) -> Score:
    distances = rid.repeated.distances(theta, simulate(scenario).truth)
    final, tracking = (
        float(rid.repeated.learning_curve(distances[:, first:].ravel()))
        for first in (-LAST, SETTLED)
    )
    first_run = theta[0, :, scenario.watched].copy()
    return Score(rid.repeated.band(distances), final, tracking, first_run, diverged, products)


def _instruments(data: Data, na: int, nb: int) -> Array:
    """Each past output gives way to an input that is older than any in φ."""
    u = np.pad(data.u, ((0, 0), (na + nb, 0)))
    lags = rid.arx_many(y=u, u=u, nb=na + nb).phi[:, -SAMPLES:]
    return np.roll(lags, na, axis=2)
