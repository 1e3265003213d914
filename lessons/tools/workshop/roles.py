"""The roles that a student chose, as the address holds them: w:estimate,Q:constant."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from rid_core import InputError
from rid_core.rules.questions import RuleError
from rid_core.rules.reading.line import ROLES, Told
from rid_core.rules.reading.reader import read
from rid_core.rules.reading.reading import Reading
from rid_core.rules.text.formulas import letters

CONSTANT = "constant"
_MOST = 30


def chosen(text: str, roles: str) -> dict[str, str]:
    """For each letter, its role. A choice that the text has since made needless is dropped."""
    pairs = [each.partition(":")[::2] for each in roles.split(",")[:_MOST] if each]
    every, defined = letters(text) if pairs else (set(), set())
    return {
        key: role
        for key, role in pairs
        if (key in every or key.rpartition("_")[0] in every)
        and (role in ROLES or (role == CONSTANT and key not in defined))
    }


def with_changes(roles: Mapping[str, str], changes: Mapping[str, str]) -> str:
    """Only one letter has each role, apart from the constants."""
    kept = {
        key: role for key, role in roles.items() if role == CONSTANT or role not in changes.values()
    }
    return ",".join(f"{key}:{role}" for key, role in (kept | dict(changes)).items())


def read_with(text: str, roles: str) -> tuple[Reading, dict[str, str]]:
    """The reading, and the argument ``roles`` of its ``Rule``."""
    given = chosen(text, roles)
    cast = {role: key for key, role in given.items() if role != CONSTANT}
    constants = frozenset(key for key, role in given.items() if role == CONSTANT)
    return read(text, Told(constants=constants, roles=cast, guess_orders=True)), cast


def roles_in(text: str, address: Mapping[str, Any]) -> str:
    """An address with no roles may still have a slider's value for a name such as R_k.

    That says as much as the role "constant" does.
    """
    if "roles" in address:
        return str(address["roles"])
    found: dict[str, str] = {}
    with suppress(InputError):
        while len(found) < _MOST and set(address) - {"rule"}:
            try:
                read_with(text, with_changes(found, {}))
                break
            except RuleError as question:
                offers = (
                    key
                    for each in question.answers
                    for key, role in each.roles.items()
                    if role == CONSTANT
                )
                if not (
                    key := next(
                        (key for key in offers if key in address and key not in found), None
                    )
                ):
                    break
                found[key] = CONSTANT
    return with_changes(found, {})


def asked_rule(request: Mapping[str, Any]) -> tuple[str, str]:
    """The text and the roles in a request of the page."""
    text, address = str(request.get("rule", "")), request.get("address")
    if request.get("roles") is not None:
        return text, str(request["roles"])
    return text, roles_in(text, address if isinstance(address, Mapping) else {})
