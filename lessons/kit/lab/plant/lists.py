"""Lists of coefficients, in which a comma may separate two numbers or stand inside one."""

import re

from .formulas import read_constant
from .plants import PlantError

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:e[-+]?\d+)?")


def read_list(text: str, beside: str = "", *, several: bool = False) -> list[float]:
    """The list ``beside`` it shows how its writer uses commas. ``several`` rules out one number."""
    words = _words(text)
    if not words:
        raise PlantError("A list has no numbers.", "Type one such as 1 -1.5 0.7.")
    commas = [word for word in words if "," in word]
    if commas and not _are_decimal(text, words, beside, several):
        words = [part for word in words for part in word.split(",") if part]
    values = []
    for word in words:
        value = read_constant(word.replace(",", "."))
        if value is None or re.search(r"[\d.][-+]", word):
            raise PlantError(f"“{word[:20]}” is not a number.", "Type a list such as 1 -1.5 0.7.")
        values.append(value)
    return values


def _words(text: str) -> list[str]:
    text = re.sub(
        r"array|float64|[][(){}']", " ", re.sub(r" ?\* ?10\^\(?([-+]?\d+)\)?", r"e\1", text)
    )
    text = re.sub(r"([-+]) ", r"\1", text)
    return [word for word in re.split(r",?[ ;]+,?", f" {text} ") if word.strip(",")]


def _are_decimal(text: str, words: list[str], beside: str, several: bool) -> bool:
    commas = [word for word in words if "," in word]
    could_be = [bool(_DECIMAL_COMMA.fullmatch(word)) for word in commas]
    if "." in text:
        if len(words) == 1 or not any(could_be):
            return False
    elif not all(could_be):
        if not any(could_be) and not re.search(
            r"-0,|(?<!\d)0\d|[1-9]\d*,0,\d+,0,|^\W*0,\d+,0,", text
        ):
            return False
    elif len(words) > 1:
        return True
    else:
        others, from_zero = _words(beside), bool(re.match(r"[-+]?0,", words[0]))
        if several and not from_zero:
            return False
        if len(others) > 1 and any(map(_DECIMAL_COMMA.fullmatch, others)):
            return True
        if from_zero and "[" not in text:
            return True
        if "[" in text and "," in beside and not from_zero:
            return False
    raise PlantError(
        f"A comma in “{text[:40]}” may separate two numbers, or be a decimal comma.",
        "Use decimal points, and put a space between the numbers.",
    )
