"""The error messages for characters that mean something in mathematics, but not to the checker."""

from ..questions import Reading
from .items import Item, Source

_ADVICE = {
    "≤ ≥ < > <= >= ≻ ⪰ ≺ ⪯ ⩽ ⩾": "The checker decides equations, not inequalities.",
    "≠ != ~=": "The checker decides equations. Type = instead, and see whether it is refuted.",
    "~ !": "The checker decides equations, not their negation. Check the equation itself.",
    "≈ ≃ ≅ ∼ ∝": "The checker decides exact equations, not approximate ones.",
    "⇒ ⇔ ⟹ ⟺ → => ∴": "Put what is assumed under Given, and check the conclusion alone.",
    "← += -= *= /= @=": "An update needs a name for the new value, as in P(t) = P - K*H*P.",
    "± ∓": "Check the two signs one at a time.",
    "⊗ ⊙ ∘": "The checker has only the matrix product.",
    "√": "The checker has no roots. Name this r, and put r^2 = … under Given.",
    "∫ ∏": "The checker has finite sums, but no integrals and no long products.",
    "... ..": "Write the sum with its limits, as in sum(x(k), k = 1..N).",
    "%": "Write a percentage as a fraction. A comment needs a space before its %.",
    ".": "For a product use *. A decimal point needs a digit after it.",
    ", ; & \\\\": "It belongs between the blocks of a matrix. For decimals use a point.",
}
_FOR_SIGN = {sign: advice for signs, advice in _ADVICE.items() for sign in signs.split()}


def refusal(item: Item, items: list[Item], source: Source) -> Exception:
    bars = [each for each in items if each.is_sign("|")]
    if item.is_sign("|") and len(bars) > 1:
        inside = source[bars[0].end, bars[1].start].strip()
        meaning, function = (
            ("each entry's size", "abs") if source.numeric else ("a determinant", "det")
        )
        readings = Reading(meaning, f"{function}({inside})"), Reading("a length", f"norm({inside})")
        return source.ask((bars[0].start, bars[1].end), *readings)
    if advice := _FOR_SIGN.get(item.text):
        return source.error(f"{source[item].strip()} cannot stand here. {advice}", item)
    message = f"The character {source[item]!r} is not part of the notation. Write what it means."
    return source.error(message, item)
