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
_IN_A_RULE = {
    "≻ ⪰ ≺ ⪯": "A condition compares two numbers, as in tr(P) > c.",
    "≈ ≃ ≅ ∼ ∝": "Write = to give a name its value.",
    "⇒ ⇔ ⟹ ⟺ → => ∴": "Write a condition as in: if abs(e) > d then mu = 0.1.",
    "← += -= *= /= @=": "A line gives one name a value. Start a new line for this.",
    "± ∓": "Choose one of the two signs.",
    "⊗": "A rule has the matrix product, and .* for the product of each entry.",
    "∫ ∏": "A rule sees one sample at a time. Write this as an update, as in s = s + e.",
    "..": "Three dots may stand in a regressor, as in [u(t-1), ..., u(t-n_b)].",
    "~ ! not": "Put brackets around this and its condition.",
    "|": "Bars come in pairs. For nested bars, write abs(…).",
    ":": "A remark needs a % before it.",
}
_FOR_SIGN, _FOR_SIGN_IN_A_RULE = (
    {sign: advice for signs, advice in table.items() for sign in signs.split()}
    for table in (_ADVICE, _IN_A_RULE)
)


def refusal(item: Item, items: list[Item], source: Source) -> Exception:
    bars = [each for each in items if each.is_sign("|")]
    if item.is_sign("|") and len(bars) > 1 and not source.rule:
        inside = source[bars[0].end, bars[1].start].strip()
        readings = (
            Reading("a determinant", f"det({inside})"),
            Reading("a length", f"norm({inside})"),
        )
        return source.ask((bars[0].start, bars[1].end), *readings)
    if advice := (_FOR_SIGN | _FOR_SIGN_IN_A_RULE if source.rule else _FOR_SIGN).get(item.text):
        return source.error(f"{source[item].strip()} cannot stand here. {advice}", item)
    message = f"The character {source[item]!r} is not part of the notation. Write what it means."
    return source.error(message, item)
