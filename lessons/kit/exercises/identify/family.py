"""A family of plants, and the plant and the record that one draw picks from it.

A draw tries random plants until one makes a fair problem: a sound estimate from its record passes
with a margin, and the usual wrong models fail with a margin.

Saved drafts hold only the draw. Any change to the numbers in this file gives them other plants.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...numbers import Array
from . import fitting
from .plant import PASS_FIT, Orders, Plant, filtered

NOISES = ("white", "coloured", "measurement")
"""Ay = Bu + e, Ay = Bu + Ce, and y = (B/A)u + e."""
SPARE = 2
"""A right model may have this many more coefficients than the plant, in A and in B."""
_SOUND_FIT = PASS_FIT + 2.5
_WRONG_FIT = PASS_FIT - 10
"""So low that the student can see the loss in the fit to a noisy record too."""
_FRESH_SAMPLES = 1000
_MOST_ATTEMPTS = 3000
_ATTEMPTS_AT_ONE_SIZE = 30
_ATTEMPTS_WITH_ONE_NOISE = 5


@dataclass(frozen=True)
class Family:
    na: tuple[int, int]
    nb: tuple[int, int]
    delay: tuple[int, int]
    """Each is the lowest and the highest value."""
    samples: int
    noise: str

    @property
    def biases_least_squares(self) -> bool:
        return self.noise != "white"

    @property
    def fitted_rows(self) -> int:
        """/your-data fits this many rows, and holds out the rest."""
        return round(0.7 * self.samples)


@dataclass(frozen=True, eq=False)
class Record:
    u: Array
    y: Array
    clean: Array
    """The output without noise."""


@dataclass(frozen=True, eq=False)
class Problem:
    family: Family
    plant: Plant
    c: tuple[float, ...]
    """The noise in the plant's equation is deviation × (e(t) + c₁e(t−1) + …)."""
    deviation: float
    record: Record
    fresh: Record
    """The student never sees this one."""

    def fit(self, model: Plant) -> float:
        """The fit that decides the mark."""
        return model.fit(self.fresh.u, self.fresh.clean)

    def noisy_fit(self, model: Plant) -> float:
        return model.fit(self.fresh.u, self.fresh.y)

    def estimates(self, orders: Orders, unbiased: bool = False) -> Iterator[Plant]:
        """From the whole record, and from the part that /your-data fits."""
        method = fitting.instrumental if unbiased else fitting.least_squares
        for stop in (self.family.samples, self.family.fitted_rows):
            yield method(orders, self.record.u[:stop], self.record.y[:stop])

    @property
    def csv(self) -> str:
        rows = enumerate(zip(self.record.u, self.record.y, strict=True), 1)
        return "t,u,y\n" + "".join(f"{t},{u:.0f},{y:.4f}\n" for t, (u, y) in rows)


class Chance:
    """Python promises the same numbers in every release only for ``random()``."""

    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._next()

    def whole(self, low: int, high: int) -> int:
        return int(self.between(low, high + 1))

    def sign(self) -> int:
        return 1 if self._next() < 0.5 else -1

    def binary(self, count: int) -> Array:
        return np.where(self._uniform(count) < 0.5, 1.0, -1.0)

    def gaussian(self, count: int) -> Array:
        """By the Box–Muller transform."""
        radius = np.sqrt(-2 * np.log1p(-self._uniform(count)))
        return np.asarray(radius * np.cos(2 * np.pi * self._uniform(count)))

    def _uniform(self, count: int) -> Array:
        return np.array([self._next() for _ in range(count)])


@lru_cache(maxsize=32)
def draw_problem(family: Family, draw: int) -> Problem | None:
    """None if the family has almost no fair problems."""
    chance = Chance(f"{family.noise} {family.na} {family.nb} {family.delay} {draw}")
    u, fresh_u = chance.binary(family.samples), chance.binary(_FRESH_SAMPLES)
    fresh_e = chance.gaussian(_FRESH_SAMPLES)
    for attempt in range(_MOST_ATTEMPTS):
        if attempt % _ATTEMPTS_AT_ONE_SIZE == 0:
            orders = Orders(*(chance.whole(*ends) for ends in (family.na, family.nb, family.delay)))
        if attempt % _ATTEMPTS_WITH_ONE_NOISE == 0:
            e = chance.gaussian(family.samples)
        plant = _plant(orders, chance)
        c = _noise_polynomial(family, plant, chance)
        clean = plant.output(u)
        ratio = clean.std() / filtered((1, *c), plant.a, e).std()
        size = float(f"{_noise_share(family, orders) * ratio:.2g}")
        record = _record(plant, c, u, clean, size * e)
        fresh = _record(plant, c, fresh_u, plant.output(fresh_u), size * fresh_e)
        problem = Problem(family, plant, c, size, record, fresh)
        if _suits_its_noise(problem) and _is_solvable(problem) and _needs_its_orders(problem):
            return problem
    return None


def _plant(orders: Orders, chance: Chance) -> Plant:
    """It is stable, and its coefficients have two decimals."""
    poles: list[complex] = [chance.between(0.6, 0.88)] * (orders.na % 2)
    for _ in range(orders.na // 2):
        radius, angle = chance.between(0.7, 0.88), chance.between(0.35, 1.2)
        poles += [radius * complex(math.cos(angle), side * math.sin(angle)) for side in (1, -1)]
    first = chance.between(0.5, 2.5)
    b = [first, *(first * chance.sign() * chance.between(0.45, 0.95) for _ in range(orders.nb - 1))]
    a = np.poly(poles).real[1:].tolist()
    return Plant(tuple(round(x, 2) for x in a), tuple(round(x, 2) for x in b), orders.delay)


def _noise_polynomial(family: Family, plant: Plant, chance: Chance) -> tuple[float, ...]:
    if family.noise == "coloured":
        return (round(-chance.between(0.6, 0.85), 2),)
    return plant.a if family.noise == "measurement" else ()


def _noise_share(family: Family, orders: Orders) -> float:
    """The noise in y, relative to the signal. An estimate's error is about this × √(n/N)."""
    share = 0.02 * math.sqrt(family.fitted_rows / (orders.na + orders.nb))
    return min(share, 0.7 if family.biases_least_squares else 0.2)


def _record(plant: Plant, c: tuple[float, ...], u: Array, clean: Array, e: Array) -> Record:
    return Record(u, np.round(clean + filtered((1, *c), plant.a, e), 4), clean)


def _suits_its_noise(problem: Problem) -> bool:
    """Whether least squares passes with white noise, and fails with any other.

    Higher orders reduce its bias, and must not be a way around the exercise.
    """
    na, nb, delay = problem.plant.orders
    sizes = (Orders(na + i, nb + i, delay) for i in range(SPARE, -1, -1))
    fits = (problem.fit(model) for orders in sizes for model in problem.estimates(orders))
    biased = problem.family.biases_least_squares
    return all(fit < PASS_FIT - 1 if biased else fit > PASS_FIT + 1 for fit in fits)


def _is_solvable(problem: Problem) -> bool:
    orders, record = problem.plant.orders, problem.record
    sound = list(problem.estimates(orders, unbiased=problem.family.biases_least_squares))
    if any(problem.fit(model) < _SOUND_FIT for model in sound + [m.rounded(3) for m in sound]):
        return False
    if problem.family.noise != "coloured":
        return True
    # ELS can be slow to recover from its first residuals, even where a batch estimate is good.
    stop = problem.family.fitted_rows
    found = fitting.extended(orders, record.u[:stop], record.y[:stop])
    return problem.fit(found) > _SOUND_FIT


def _needs_its_orders(problem: Problem) -> bool:
    """Whether even the best model fails if one order is too low or the delay is wrong."""
    (na, nb, delay), fresh = problem.plant.orders, problem.fresh
    rivals = [(na, nb, delay - 1), (na, nb - 1, delay), (na - 1, nb, delay), (na, nb, delay + 1)]
    best = (fitting.closest(Orders(*rival), fresh.u, fresh.clean) for rival in rivals if rival[1])
    return all(problem.fit(model) < _WRONG_FIT for model in best)
