"""The model that a student has typed: as A, B and the delay, or as one equation."""

import re
from collections.abc import Mapping
from typing import Any

from rid_core import InputError

from .formulas import LONGEST_LAG, NUMBER, Polynomial, Ratio, product, read_formula, standard
from .plant import Plant

_BOXES = ("a", "b", "delay", "equation")
_LONGEST_TEXT = 1500
_LARGEST = 1e6
_LABEL = re.compile(
    r"(?<![a-z\\])(?:(?P<name>[abcdf])(?:_?\{?(?P<index>\d+)\}?)?|(?P<delay>n_?\{?k\}?|delay)|n_?[abcdf])"
    r"\s*(?:\(\s*[qz]\s*(?:\^[({]?-1[)}]?\s*)?\)\s*)?[=:]",
    re.IGNORECASE,
)
_TRANSFER_LABEL = re.compile(r"^[GH]\s*(?:\(\s*[qz]\s*(?:\^[({]?-1[)}]?\s*)?\)\s*)?=")
_OTHER_OUTPUT = re.compile(r"(?:[xw]|y_?\{?(?:[0msu]|sim|model)\}?)(?=\s*[(\[])")


def read_model(response: Any) -> Plant:
    given = response if isinstance(response, Mapping) else {}
    texts = [given.get(box, "") for box in _BOXES]
    if not all(isinstance(text, str) for text in texts):
        raise InputError("Type your model first.")
    if any(len(text) > _LONGEST_TEXT for text in texts):
        raise InputError("This is too long for a model. Type only its coefficients.")
    a, b, delay, equation = map(standard, texts)
    if a and not (b or equation) and re.search(r"(?<![a-z])(u|b\S*\s*=)", a, re.IGNORECASE):
        a, equation = "", a
    if equation and (a or b) and not _says_the_same(equation, a, b, delay):
        raise InputError("Give the model once: empty either the boxes for A and B or the last box.")
    if equation:
        return _from_text(equation, delay)
    if not (a or b):
        raise InputError("Type your model first.")
    return _from_boxes(a, b, delay)


def _says_the_same(equation: str, a: str, b: str, delay: str) -> bool:
    try:
        return _from_text(equation, delay).rounded(4) == _from_boxes(a, b, delay).rounded(4)
    except InputError:
        return False


def _from_text(text: str, delay: str) -> Plant:
    """An equation, a transfer function, or labelled parts such as "A = …, B = …, nk = 2"."""
    if _LABEL.search(text):
        parts = _labelled(text)
        if "a" in parts and "f" in parts:
            raise InputError("This model has both A and F. Give only the denominator of B, as A.")
        if delay and _delay(parts.get("delay", delay)) != _delay(delay):
            raise InputError("You gave two different delays. Empty the box for the delay.")
        if re.fullmatch(r"\d+", parts.get("d", "")) and not parts.get("delay", delay):
            raise InputError(
                "Books count the delay d in different ways. Write nk = … instead, "
                "with the lag of the input that b₁ multiplies."
            )
        a = parts.get("a") or parts.get("f", "")
        return _from_boxes(a, parts.get("b", ""), parts.get("delay", delay))
    formula = _with_y(_TRANSFER_LABEL.sub("", _once(text)))
    found = read_formula(_with_points(formula).rstrip(".,; "))
    if found.keys() == {""} and len(found[""].below) > 1:
        ratio = found[""]
    elif "=" not in text or not {"y", "u"} <= found.keys():
        raise InputError("Type an equation with y and u, such as y(t) = 0.8 y(t-1) + 2 u(t-3).")
    elif "" in found and found[""].above:
        raise InputError("One term has no y and no u. The plant has no offset, so leave it out.")
    else:
        ratio = found["u"] * found["y"].inverse() * Ratio({0: -1.0}, {0: 1.0})
    model = _plant(ratio.below, ratio.above)
    if _delay(delay) not in (None, model.delay):
        raise InputError(
            f"The equation has the delay {model.delay}, but the box for the delay has another. "
            "Empty that box, or correct the equation."
        )
    return model


def _once(text: str) -> str:
    """A copy of a typeset formula holds it twice, and the first has a line for each symbol."""
    if text.count("\n") < 8:
        return text
    joined = "".join(text.split())
    half = joined[: len(joined) // 2]
    return half if joined == 2 * half else text


def _with_y(equation: str) -> str:
    """The output without noise often has its own name, such as x or y_m."""
    if not (found := _OTHER_OUTPUT.match(equation)):
        return equation
    name = rf"(?<![a-zA-Z]){re.escape(found[0])}(?=\s*[(\[])"
    return equation if "y" in re.sub(name, "", equation).lower() else re.sub(name, "y", equation)


def _labelled(text: str) -> dict[str, str]:
    """Each polynomial's text by its letter. "a1 = …, a2 = …" is joined into a list."""
    labels, parts = list(_LABEL.finditer(text)), dict[str, str]()
    if re.search(r"\d", text[: labels[0].start()]):
        raise InputError("Give either an equation with numbers, or A = … and B = …, but not both.")
    last_index: dict[str, int] = {}
    for label, following in zip(labels, [*labels[1:], None], strict=True):
        value = text[label.end() : following.start() if following else None].strip(",; \n\t")
        name = "delay" if label["delay"] else (label["name"] or "").lower()
        index = int(label["index"] or -1)
        first = 1 if name in ("a", "f") and index > 1 else index
        if name and index != (last_index[name] + 1 if name in parts else first):
            raise InputError(f"Give each coefficient of {name.upper()} once, and in order.")
        last_index[name] = index if index >= 0 else -3
        parts[name] = f"{parts[name]}; {value}" if name in parts else value
    return parts


def _from_boxes(a_text: str, b_text: str, delay_text: str) -> Plant:
    if not (a_text and b_text):
        raise InputError("Give both A and B. If the model has no past outputs, A is 1.")
    (a, a_is_list), (b, b_is_list) = _polynomial(a_text, "a", "f"), _polynomial(b_text, "b")
    if a_is_list and a.get(0) != 1:
        a = {0: 1.0} | {lag + 1: value for lag, value in a.items()}
    if not a_is_list and min(a, default=0) > 0:
        raise InputError("The polynomial A starts with 1, as in 1 - 0.8 q^-1.")
    delay = _delay(delay_text)
    if min(a, default=0) < 0:  # positive powers, in which the degrees give the delay
        if b_is_list and b.keys() != {0}:
            raise InputError("A has positive powers, so write B as a polynomial too.")
    elif min(b, default=1) == 0:
        if delay is None:
            raise InputError("Give the delay too. It is the lag of the input that b₁ multiplies.")
        b = product(b, {delay: 1.0})
    model = _plant(a, b)
    # MATLAB's B has a zero for each sample of the delay. But 0.00 may be a b₁ that was rounded.
    rounded = b_is_list and delay and re.match(r"[^\d.]*0[.,]00+(?!\d)", b_text)
    if rounded or delay not in (None, 0, model.delay):
        raise InputError(
            f"Your polynomials already contain a delay, and you also gave the delay {delay}. "
            "That can be read in two ways. Type B as a list that starts with its "
            "first coefficient that is not zero, and give the whole delay in its box."
        )
    return model


def _polynomial(text: str, *names: str) -> tuple[Polynomial, bool]:
    """And whether it was typed as a list."""
    if _LABEL.search(text):
        parts = _labelled(text)
        if len(parts) > 1 or not parts.keys() <= set(names):
            raise InputError(f"The box for {names[0].upper()} takes only that polynomial.")
        (text,) = parts.values()
    if re.search("[qz]", text, re.IGNORECASE):
        found = read_formula(_with_points(text).rstrip(",; "))
        if found.keys() != {""} or found[""].below != {0: 1.0} or "=" in text:
            raise InputError(
                f"{names[0].upper()} is a polynomial. Use the last box for a whole model."
            )
        return found[""].above, False
    return product(dict(enumerate(_numbers(text))), {0: 1.0}), True


def _numbers(text: str) -> list[float]:
    text = re.sub(r"(?:np\.|numpy\.)?(?:array|float64)|\^\s*\{?T\}?|[][(){}']", " ", text)
    text = re.sub(r"\s*\*\s*10\s*\^\s*(?=[-+]?\d)", "e", text)
    text = re.sub(r"(?<![eE])([-+])\s+", r"\1", text)
    words = [word for word in re.split(r",?[\s;]+,?", text) if word.strip(",")]
    if "." in text:
        if len(words) > 1 and any(re.fullmatch(r"[-+]?\d+,\d+", word) for word in words):
            raise InputError("This list has decimal points and decimal commas. Use only points.")
        words = [each for word in words for each in word.split(",") if each]
    elif any(word.count(",") > 1 or re.search(r",\D", word) for word in words) or (
        len(words) == 1 and re.fullmatch(r"\d,\d", words[0])
    ):
        raise InputError(
            "A comma here could separate two numbers, or be a decimal comma. "
            "Use decimal points, and put a space between the numbers."
        )
    words = [word.strip(",").replace(",", ".") for word in words]
    for word in words:
        if not re.fullmatch(rf"[-+]?{NUMBER}", word):
            raise InputError(f"“{word[:20]}” is not a number. Type a list such as 1, -0.8, 0.25.")
    return list(map(float, words))


def _with_points(formula: str) -> str:
    """A formula has no lists, so a comma between digits is a decimal comma."""
    return re.sub(r"(?<=\d)(?:,|\{,\})(?=\d)", ".", formula)


def _delay(text: str) -> int | None:
    if not text:
        return None
    found = re.fullmatch(
        r"(?:[a-z_{} ]+[=:])?\s*(\d{1,2})(?:[.,]0*)?\s*(?:samples?)?;?", text.lower()
    )
    if not found or int(found[1]) > LONGEST_LAG:
        raise InputError(f"The delay is a whole number of samples, from 0 to {LONGEST_LAG}.")
    return int(found[1])


def _plant(a: Polynomial, b: Polynomial) -> Plant:
    if not (a and b):
        raise InputError("A or B is zero, so this model does not connect u with y.")
    newest = min(a)
    if min(b) < newest:
        raise InputError("In this model, y depends on a future input. Check the signs of the lags.")
    tail = tuple(a.get(lag, 0.0) / a[newest] for lag in range(newest + 1, max(a) + 1))
    inputs = tuple(b.get(lag, 0.0) / a[newest] for lag in range(min(b), max(b) + 1))
    if not all(abs(value) < _LARGEST for value in tail + inputs):
        raise InputError("A coefficient is far too large. Check its decimal point.")
    return Plant(tail, inputs, min(b) - newest)
