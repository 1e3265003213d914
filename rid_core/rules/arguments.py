"""The arguments of ``Rule``: each name is matched with the text, and each value is checked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, numbers, read_only
from ..errors import InputError
from .questions import Answer, RuleError
from .reading.line import ROLES
from .reading.reading import Reading
from .text.formulas import MAX_NODES, checked


def by_key(what: str, given: Mapping[str, Any] | None, text: str) -> dict[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} must be a dictionary, with a name for each value")
    if len(given or {}) > MAX_NODES:
        raise InputError(
            f"{what} has {len(given or {})} names; a rule has {MAX_NODES} parts at most"
        )
    found = {}
    for written, value in (given or {}).items():
        if what == "shapes" and not isinstance(value, str):
            raise InputError(f'the shape of {written} must be text, such as "n x 1"')
        found[_key(written, what, text)] = value
    return found


def _key(written: object, what: str, text: str) -> str:
    if not (key := checked(text).key(written) if isinstance(written, str) else None):
        raise InputError(f"{str(written)[:40]!r} in {what} is not a name")
    return key


def arrays(what: str, given: Mapping[str, ArrayLike] | None, text: str) -> dict[str, Array]:
    named = by_key(what, given, text)
    found = {key: read_only(numbers(key, value).copy()) for key, value in named.items()}
    for key, array in found.items():
        if array.ndim > 2 or not array.size:
            raise InputError(
                f"{key} has shape {array.shape}; it must be a number, vector or matrix"
            )
    return found


def role_keys(roles: Mapping[str, str] | None, text: str) -> dict[str, str]:
    if not isinstance(roles, Mapping | None):
        raise InputError('roles must be a dictionary, such as {"estimate": "w"}')
    for role in (role for role in roles or {} if role not in ROLES):
        raise InputError(f"roles has {str(role)[:40]!r}; the roles are {', '.join(ROLES)}")
    return {role: _key(written, "roles", text) for role, written in (roles or {}).items()}


def whole_numbers(constants: Mapping[str, ArrayLike]) -> dict[str, int]:
    single = {key: np.ravel(value)[0] for key, value in constants.items() if np.size(value) == 1}
    return {key: int(value) for key, value in single.items() if abs(value) < 1e6 and value % 1 == 0}


def add_defaults(reading: Reading, starts: dict[str, Array], constants: dict[str, Array]) -> None:
    """Those that the text states. A formula that reads P(0) may take it from ``start`` too."""
    for each in reading.stated:
        given = starts if each.key in reading.states else constants
        given.setdefault(each.key, read_only(np.array(each.number)))
    for key in reading.constants:
        if key.endswith("_0") and reading.inputs[key].name.bracketed and key[:-2] in starts:
            constants.setdefault(key, starts[key[:-2]])


def check_names(
    reading: Reading,
    starts: Mapping[str, Any],
    constants: Mapping[str, Any],
    shapes: Mapping[str, Any],
) -> None:
    for key, node in reading.inputs.items():
        if key in reading.states and key not in (*starts, *reading.from_zero, *reading.firsts):
            lead, cure = f"{node.text} has no first value.", f'start={{"{key}": 1}}'
            answers: list[Answer] = []
            raise RuleError(lead, node.source, node.span, answers, f"Give it one, as in {cure}.")
        if key in reading.constants and key not in constants:
            cure = "Add a line that defines it, or give it in constants."
            raise RuleError(f"{node.text} has no value.", node.source, node.span, (), cure)
    assigned = {line.key for line in reading.lines}
    for key in starts.keys() - {*reading.states, *reading.variables}:
        raise InputError(
            f"start has {key}, but no line updates it. If it is fixed, give it in constants."
        )
    given = ("phi", "y", "t") * reading.source.classic
    for key in constants.keys() & {*assigned, *given} - {*reading.constants, *reading.orders}:
        raise InputError(f"{key} is in constants, but it gets its value at each sample")
    for key in shapes.keys() - {*reading.inputs, *assigned, *constants, *given, "n"}:
        raise InputError(f"shapes has {key}, which is no name in the rule")
