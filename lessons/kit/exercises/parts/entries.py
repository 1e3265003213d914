"""The parts and steps of a problem, as its author writes them."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields
from math import inf
from string import ascii_lowercase
from typing import Any

import numpy as np

from ..base import Surroundings
from ..choice import Choice
from ..units import read_unit


@dataclass(frozen=True, eq=False)
class Step:
    formula: str
    unit: str = ""
    why: str = ""
    optional: bool = False
    """Working that may be left empty. It earns nothing itself."""
    also: Sequence[str] = ()
    """Other right sides for the same value. After a wrong value they can give other numbers."""
    least: float = -inf
    most: float = inf
    """A draw is used only if every entry lies between these bounds."""

    @property
    def name(self) -> str:
        return self.formula.partition("=")[0].strip()


@dataclass(frozen=True, eq=False)
class Part:
    place: int
    task: str
    points: float = 1
    steps: Sequence[Step] = ()
    mistakes: Sequence[Mapping[str, Any]] = ()
    choice: Choice | None = None

    @property
    def label(self) -> str:
        return f"({ascii_lowercase[self.place]})"

    @property
    def field(self) -> str:
        """The name of its radio buttons."""
        return f"part{self.place + 1}"


def read_parts(owner: str, tables: Any, around: Surroundings) -> list[Part]:
    if not _is_list_of(tables, dict) or not 0 < len(tables) <= len(ascii_lowercase):
        raise ValueError(f"{owner} needs from 1 to 26 [[exercise.part]] tables")
    return [
        _read_part(f"Part ({letter}) of {owner}", place, table, around)
        for place, (letter, table) in enumerate(zip(ascii_lowercase, tables, strict=False))
    ]


def check_given(owner: str, given: Any) -> None:
    if not isinstance(given, dict):
        raise ValueError(f"The given of {owner} must be a table, such as {{ y = [1, 2, 3] }}")
    for name, values in given.items():
        try:
            array = np.asarray(values, float)
        except (TypeError, ValueError):
            array = np.empty(0)
        if not (array.size and 1 <= array.ndim <= 3 and np.isfinite(array).all()):
            raise ValueError(f"In {owner}, give {name} a list of possible values, all of one size")


def check_keys(where: str, table: Mapping[str, Any], needed: set[str], allowed: set[str]) -> None:
    if unknown := sorted(table.keys() - needed - allowed):
        keys = ", ".join(sorted(needed | allowed))
        raise ValueError(f"{where} has the key {unknown[0]!r}; use only {keys}")
    if missing := sorted(needed - table.keys()):
        raise ValueError(f"{where} needs the key {missing[0]!r}")


def _read_part(where: str, place: int, table: dict[str, Any], around: Surroundings) -> Part:
    if ("steps" in table) == ("options" in table):
        raise ValueError(f"{where} needs either steps or options")
    own = {"steps", "mistakes"} if "steps" in table else {"options"}
    check_keys(where, table, {"task"}, {"points", *own})
    task, points = table["task"], table.get("points", 1)
    if type(points) not in (int, float) or not 0 < points < inf:
        raise ValueError(f"{where} needs a positive number of points")
    if "options" in table:
        for option in _tables(where, table, "options"):
            check_keys(f"{where}: an option", option, {"text"}, {"why", "right"})
        entry = {"id": where, "title": "", "task": task, "options": table["options"]}
        return Part(place, task, points, choice=Choice.from_entry(entry, around))
    steps = [_read_step(where, step) for step in _tables(where, table, "steps")]
    if not steps or steps[-1].optional:
        raise ValueError(f"{where} must end with a step that is not optional")
    mistakes = _tables(where, table, "mistakes")
    for mistake in mistakes:
        check_keys(f"{where}: a mistake", mistake, {"formulas", "why"}, set())
        if not _is_list_of(mistake["formulas"], str) or not mistake["formulas"]:
            raise ValueError(f"{where}: the formulas of a mistake must be a list of equations")
    return Part(place, task, points, steps, mistakes)


def _read_step(where: str, table: dict[str, Any]) -> Step:
    optional_keys = {each.name for each in fields(Step) if each.default is not MISSING}
    check_keys(f"{where}: a step", table, {"formula"}, optional_keys)
    step = Step(**table)
    if str(step.formula).count("=") != 1:
        raise ValueError(f'{where}: write {step.formula!r} as "name = expression"')
    if not _is_list_of(table.get("also", []), str):
        raise ValueError(f"{where}: the also of {step.name} must be a list of expressions")
    if not _is_list_of([step.least, step.most], (int, float)):
        raise ValueError(f"{where}: the least and most of {step.name} must be numbers")
    if not read_unit(step.unit):
        raise ValueError(f"{where}: the unit {step.unit!r} is not known; name it in the task")
    return step


def _tables(where: str, table: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    if not _is_list_of(found := table.get(key, []), dict):
        raise ValueError(f"{where}: {key} must be a list of tables")
    return list(found)


def _is_list_of(items: Any, kind: type | tuple[type, ...]) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)
