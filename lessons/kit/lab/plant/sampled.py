"""Reads A, B and the delay: lists, polynomials, or the line that /your-data gives to copy."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numbers import Array
from .formulas import read_formula
from .lists import read_list
from .plants import Plant, PlantError
from .spelling import standard

_LABEL = re.compile(
    r"(?<![a-z])(a|b|delay|n_?\{?k\}?) ?(?:\( ?[qz] ?(?:\^[({]?-1[)}]? ?)?\) ?)?[=:]"
)


class _Polynomial(NamedTuple):
    values: Array
    """With no zeros at either end."""
    lag: int
    """Of the first value. It is negative for a positive power of q."""
    is_list: bool


def read_sampled(a_typed: str, b_typed: str, delay_typed: str) -> Plant:
    texts, remarks = _texts({"a": a_typed, "b": b_typed, "delay": delay_typed})
    if not (texts["a"] and texts["b"]):
        raise PlantError(
            f"{'B' if texts['a'] else 'A'} is empty.",
            "Type A and B, such as 1 -1.5 0.7 and 1 0.5. If the plant has no poles, A is 1.",
        )
    try:
        return _plant(texts, remarks)
    except PlantError as error:
        # An offer changes one part, so a line that held them all is first shared out.
        parts = {f"plant_{name}": text for name, text in texts.items()}
        error.offers = {words: parts | dict(each) for words, each in error.offers.items()}
        raise


def list_text(values: Sequence[float] | Array) -> str:
    return " ".join(f"{value:.14g}" for value in values)


def _texts(typed: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """Each part without its label. A field that has both A and B overrules the others."""
    fields = {name: _labelled(standard(text), name) for name, text in typed.items()}
    texts = {name: parts.get(name, "") for name, parts in fields.items()}
    whole = [name for name, parts in fields.items() if {"a", "b"} <= parts.keys()]
    if len(whole) > 1:
        raise PlantError("Two fields each hold a whole plant.", "Empty one of them.")
    for name in whole:
        unused = [other for other in fields[name] if other != name and typed[other].strip()]
        others = " and ".join(map(_title, unused))
        remark = f"One field holds the whole plant, so your text for {others} is not used."
        return texts | fields[name], [remark] * bool(unused)
    for name, parts in fields.items():
        for other in parts.keys() - {name}:
            if texts[other]:
                cause = f"The field for {_title(name)} also gives {_title(other)}."
                raise PlantError(cause, "Give each part once.")
            texts[other] = parts[other]
    return texts, []


def _title(name: str) -> str:
    return "the delay" if name == "delay" else name.upper()


def _labelled(text: str, field: str) -> dict[str, str]:
    first, *rest = _LABEL.split(text.removeprefix("to copy:").strip())
    parts = {field: first.strip(",; ")} if first else {}
    for label, value in zip(rest[::2], rest[1::2], strict=True):
        name = label if label in ("a", "b") else "delay"
        if name in parts:
            raise PlantError(f"The text gives {_title(name)} twice.", "Give each part once.")
        parts[name] = value.strip(",; ")
    return parts


def _plant(texts: dict[str, str], remarks: list[str]) -> Plant:
    a, b = _polynomial(texts["a"], texts["b"], "a"), _polynomial(texts["b"], texts["a"], "b")
    given = _delay(texts["delay"])
    if not len(a.values):
        raise PlantError("A is zero.", "It starts with 1, as in 1 -1.5 0.7.")
    if not len(b.values):
        raise PlantError(
            "The gain is zero.", "B is zero, so the input has no effect on the output."
        )
    if a.lag > 0 or (a.is_list and a.values[0] != 1):
        raise _leading_one(a)
    if a.lag < 0 and b.is_list and (b.lag or len(b.values) > 1):
        raise PlantError("A has positive powers, but B is a list.", "Write B as a polynomial too.")
    nk = b.lag - a.lag
    if nk < 0:
        raise PlantError(
            "The plant is improper.",
            "B has a higher power of q than A, so the output would depend on a future input.",
        )
    if nk and given and given != nk:
        raise _two_delays(a, b, nk, given)
    if nk and given:
        remarks.append(f"A and B already hold the delay {nk}, so it is not added again.")
    if not nk and given is None and b.is_list:
        remarks.append("You gave no delay, so the first number of B multiplies $u(t-1)$.")
        given = 1
    with np.errstate(all="ignore"):
        tail, inputs = a.values[1:] / a.values[0], b.values / a.values[0]
    return Plant(
        tuple(tail.tolist()), tuple(inputs.tolist()), nk or given or 0, remarks=tuple(remarks)
    )


def _polynomial(text: str, beside: str, name: str) -> _Polynomial:
    if is_list := not re.search(r"[qz]|(?<![a-z])s", text):
        values, shift = np.array(read_list(text, beside)), 0
    else:
        if flat := re.search(r"([qz])-([1-9])(?![\d.,])", text):
            raise PlantError(
                f"“{flat[0]}” may be a power or a difference.",
                f"Write {flat[1]}^-{flat[2]} for the power, or {flat[1]} - {flat[2]} with spaces.",
            )
        found = read_formula(text, "qz", f"plant_{name}")
        if np.count_nonzero(found.below) > 1:
            advice = "Type the numerator as B, and the denominator as A."
            raise PlantError(f"{name.upper()} is a fraction, and not a polynomial.", advice)
        with np.errstate(all="ignore"):
            values, shift = found.above / found.below[-1], len(found.below) - 1
    return _Polynomial(np.trim_zeros(values), int(np.argmax(values != 0)) - shift, is_list)


def _delay(text: str) -> int | None:
    found = re.fullmatch(r"\[?([0-9]{1,9})(?:[.,]0)?\]? ?(?:samples?)?", text)
    if text and not found:
        raise PlantError(
            f"The delay “{text[:20]}” is not a whole number of samples.",
            "Type the number of samples until the input first affects the output, such as 1.",
        )
    return int(found[1]) if found else None


def _leading_one(a: _Polynomial) -> PlantError:
    completed = list_text(np.r_[1, np.zeros(max(0, a.lag - (not a.is_list))), a.values])
    offers = {f"Add the 1: A = {completed}": {"plant_a": completed}}
    if not a.lag:
        terms = (f"{value:+.14g}" + f" q^-{i}" * bool(i) for i, value in enumerate(a.values))
        whole = re.sub(" ([-+])", r" \1 ", " ".join(terms)).removeprefix("+") + " q^0" * (
            len(a.values) == 1
        )
        offers[f"It is complete: A = {whole}"] = {"plant_a": whole}
    return PlantError("A does not start with 1.", "Choose what you mean.", offers)


def _two_delays(a: _Polynomial, b: _Polynomial, nk: int, given: int) -> PlantError:
    with np.errstate(all="ignore"):
        plain = {
            "plant_a": list_text(a.values / a.values[0]),
            "plant_b": list_text(b.values / a.values[0]),
        }
    return PlantError(
        "The delay is given twice.",
        f"A and B already hold the delay {nk}, and its own field says {given}. "
        "Choose the whole delay.",
        {
            f"The delay is {each}": plain | {"plant_delay": str(each)}
            for each in (nk, given, nk + given)
        },
    )
