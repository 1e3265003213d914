"""Tasks for a rule of one's own, and their marking."""

import math
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array, number
from lessons.kit.lab.controls import read_settings
from lessons.tools.compare.experiment import LAST, SETTLED, Scenario, simulate

from .lab import LAB, run_all, sheet, shown
from .roles import roles_in

_TRIALS = ((1, 0), (2, 70))
"""A seed, and how many samples late the record starts: so no rule knows when a change comes."""
_RUNS = 40
_LARGE_N, _PER_PARAMETER = 200, 30
_REFERENCES: dict[str, tuple[str, list[rid.Estimator]]] = {
    "rls": ("RLS's", [rid.RLS(p0=100)]),
    "best-lambda": (
        "that of RLS with the best fixed λ",
        [rid.RLS(forgetting=float(1 - gap), p0=100) for gap in (0, *np.geomspace(0.004, 0.4, 21))],
    ),
    "best-nlms": (
        "that of NLMS with the best fixed γ",
        [rid.Projection(gamma=float(gamma), alpha=0.1) for gamma in np.geomspace(0.01, 1.9, 21)],
    ),
}


@dataclass(frozen=True, eq=False)
class Goal:
    where: str
    data: Mapping[str, Any]
    """Settings of the race, beside the challenge's own."""
    measure: str
    """"final" or "tracking"."""
    below: float
    times: str = ""
    """The reference of which ``below`` is a multiple."""

    @property
    def label(self) -> str:
        return f"{self.measure} error {self.where}".strip()

    @property
    def target(self) -> str:
        return f"below {self.below:g}" + (
            f" times {_REFERENCES[self.times][0]}" if self.times else ""
        )


@dataclass(frozen=True)
class Row:
    label: str
    found: str
    target: str
    met: bool


@dataclass(frozen=True, eq=False)
class Challenge:
    id: str
    title: str
    task: str
    hint: str
    answer: str
    start: str
    solution: str
    goals: Sequence[Goal]
    race: Mapping[str, Any] = field(default_factory=dict)
    cheap: bool = False
    """The work must be proportional to n."""

    @property
    def targets(self) -> list[str]:
        found = [f"{goal.label} {goal.target}" for goal in self.goals]
        return found + [f"at most {_PER_PARAMETER}n products a sample"] * self.cheap

    def address(self, text: str) -> dict[str, Any]:
        return {"rule": text.strip(), **self.race, **self.goals[0].data}

    def mark(self, response: Mapping[str, Any]) -> list[Row]:
        """Of the ``rule`` in the response, at its sliders' values there."""
        text = str(response.get("rule", ""))
        own = sheet(text, roles_in(text, response))
        rule = own.rule(read_settings(list(own.sliders.values()), response)[0])
        if rule._plan.fixed_n:
            raise rid.InputError(
                "A challenge gives the rule its regressor, and chooses the number of parameters. "
                "Remove the lines that build a regressor or fix a size, or press “Set it up”."
            )
        return list(self._rows(rule))

    def _rows(self, rule: rid.Rule) -> Iterator[Row]:
        for goal in self.goals:
            pairs = [(_error(rule, self, goal, t), _limit(self, goal, t)) for t in _TRIALS]
            found, limit = max(pairs, key=lambda pair: pair[0] / pair[1])
            exact = number(found, 3) if shown(found) != "diverges" else "diverges"
            yield Row(goal.label, exact, f"below {number(limit, 3)}", found < limit)
        if self.cheap:
            count, limit = rule.multiplications(_LARGE_N), _PER_PARAMETER * _LARGE_N
            label = f"products a sample at n = {_LARGE_N}"
            yield Row(label, f"{count:,}", f"at most {limit:,}", count <= limit)


def _records(
    challenge: Challenge, goal: Goal, trial: tuple[int, int]
) -> tuple[Array, Array, Array]:
    """Each run has its parameters in another order, with other signs, so none can be typed in."""
    seed, late = trial
    data = simulate(Scenario.of(LAB.settings(**{**challenge.race, **goal.data, "seed": seed})))
    random, n = np.random.default_rng(seed), data.truth.shape[1]
    turns = np.array([random.permutation(np.eye(n)) for _ in range(_RUNS)])
    turns *= random.choice([-1, 1], (_RUNS, 1, n))
    return (
        data.rows.phi[:_RUNS, late:] @ turns,
        data.rows.y[:_RUNS, late:],
        data.truth[late:] @ turns,
    )


def _error(estimator: Any, challenge: Challenge, goal: Goal, trial: tuple[int, int]) -> float:
    phi, y, truth = _records(challenge, goal, trial)
    own = isinstance(estimator, rid.Rule)
    theta = (run_all(estimator, phi, y) if own else estimator.run_many(phi, y)).theta
    with np.errstate(all="ignore"):
        squares = ((theta - truth) ** 2).sum(axis=2)
        found = math.sqrt(squares[:, -LAST if goal.measure == "final" else SETTLED :].mean())
    return found if math.isfinite(found) else math.inf


@cache
def _limit(challenge: Challenge, goal: Goal, trial: tuple[int, int]) -> float:
    if not goal.times:
        return goal.below
    return goal.below * min(_error(e, challenge, goal, trial) for e in _REFERENCES[goal.times][1])


_ENTRIES = tomllib.loads(Path(__file__).with_name("challenges.toml").read_text(encoding="utf-8"))
CHALLENGES = {
    entry["id"]: Challenge(**entry | {"goals": [Goal(**goal) for goal in entry["goals"]]})
    for entry in _ENTRIES["challenge"]
}
