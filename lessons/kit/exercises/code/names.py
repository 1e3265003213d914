"""Names with marks that a keyboard lacks, such as a hat, and names for old and new values."""

import re
from collections.abc import Collection
from functools import partial

from .definitions import PROGRAM, WORD, targets

_START = r"(?<![^\W\d_])(?<!\\)"
_THETA = r"(?:theta|θ)"
_STATE = rf"(?:{_THETA}\u0302?|theta_hat|P)"
_CARET = r"\^(?=[(\[][tkn0][-−+ 0-9|tkn]*[)\]]|[_^'ᵀ)\]]| +[-−+]| *(?:[=←,;]|<-|$))"
_PHRASE = re.compile(r"^ *((?:[A-Za-z]{3,} ){1,2}(?!hat)[a-z]{3,}) *=", re.M)
_AGES = "new|next|updated|old|prev|previous|last|current|curr"
_AGED = (
    re.compile(rf"(?<![\w.\\])(?P<age>{_AGES})(?:_|(?=[A-Z]))(?P<stem>[^\W\d]\w*)"),
    re.compile(rf"(?<![\w.\\])(?P<age>new|old) (?P<stem>{_THETA}|P|estimate|mean|average)\b", re.I),
    re.compile(
        rf"(?<![\w.\\])(?P<stem>[^\W\d]\w*?)(?:_(?P<age>{_AGES})|(?P<camel>{_AGES.title()}))\b"
    ),
    re.compile(rf"(?<![^\W\d_])(?P<stem>{_STATE})(?:\(|\^\{{)(?P<age>new|old)[)}}]"),
    re.compile(rf"(?<![\w.\\])(?P<stem>{_STATE}|th|w)\^?(?P<age>new|old|prev|next)\b"),
)
_SIGNED_TARGET = re.compile(rf"^ *({_STATE})[-+*](?:\([tkn][-+1]*\))? += ", re.M)
_SIGNS = {"+": "plus", "-": "minus", "*": "star"}
_RAISED_PLUS = re.compile(rf"{_START}({_STATE})(?:\^\+|⁺|_plus\b)")
_STEPPED_ITSELF = re.compile(r"^ *(\S+?)_([tkn])(?:\+1 *=| *=.*?\1_\2[-−]1(?![0-9./]))", re.M)


def with_usual_names(text: str, given: Collection[str]) -> str:
    """``given`` has the keys of the exercise's constants."""
    text = _with_whole_indices(_with_signs(_with_hats(text)))
    text = _with_ages(text)
    taken = {*given, *targets(text)}
    if not taken & {"Id", "identity"}:
        text = re.sub(r"(?<![\w.{\\])(?:Id|identity)(?= *[-−])", "I", text)
    return text if any(re.search(r"T$", each) for each in taken) else _with_transposes(text)


def _with_hats(text: str) -> str:
    """θ^(t) and ^θ. But where φ^(t) stands too, the brackets are a raised time."""
    text = re.sub(rf"{_START}({_THETA}|y)[-^ ]hat(?![a-z])", r"\1_hat", text)
    text = re.sub(rf"(?<![\w)\]}}])\^({_THETA})", r"\1^", text)
    for letter in ("theta", "θ", "y"):
        hatted = rf"{_START}{letter}{_CARET}"
        raised = re.search(r"(?:phi|φ|[xPK])\^\([tkn][-−+)]", text)
        if re.search(rf"{hatted}\S* *(?:=|←|<-)", text) and not raised:
            text = re.sub(hatted, "θ\u0302" if letter == "θ" else f"{letter}_hat", text, flags=re.M)
    return text


def _with_signs(text: str) -> str:
    """P+ is a name if a line defines it. If nothing else renews P, then it is the new P."""
    for stem in set(_SIGNED_TARGET.findall(text)):
        name = rf"{_START}{stem}"
        renews = re.search(rf"{name}[-+*]\S* += .*{name}", text)  # P+ = … is no slip for P += …
        always = not re.search(rf"{name}(?![-+*])", text)
        ahead = r"(?!=)" if always else r"(?= +[-+*/=]| *(?:[);,'#%]|$)|\([tkn][-+1]*\))"
        if renews:
            signed = re.compile(rf"({name})([-+*]){ahead}", re.M)
            text = signed.sub(lambda found: f"{found[1]}_{_SIGNS[found[2]]}", text)
    for stem in set(_RAISED_PLUS.findall(text)):
        if not re.search(rf"{stem}(?:[⁻(\[]|\^[-{{]|_(?!plus|hat))|^ *{stem} *[-+]?=", text, re.M):
            text = re.sub(rf"{_START}{stem}(?:\^\+|⁺|_plus\b)", f"{stem}_new", text)
    return text


def _with_whole_indices(text: str) -> str:
    """In θ_k = θ_k-1 + …, the -1 can only be part of the index. So it is in the other lines."""
    if not (found := _STEPPED_ITSELF.search(text)):
        return text
    return re.sub(rf"_({found[2]}[-−+][1-9])(?![0-9]|\.[0-9])", r"_{\1}", text)


def _with_ages(text: str) -> str:
    """newTheta and theta_updated become theta_new, unless two names would become one."""
    if PROGRAM.search(text):
        return text
    for pattern in _AGED:
        names = {found[0]: _aged(found, text) for found in pattern.finditer(text)}
        others = WORD.findall(pattern.sub("", text))
        distinct = {*names.values()}.difference(others)
        if len(distinct) == len({each.lower() for each in names}):
            text = pattern.sub(partial(_aged, text=text), text)
    return text


def _aged(found: re.Match[str], text: str) -> str:
    stem, age = found["stem"], (found["age"] or found["camel"]).lower()
    stem = stem.lower() if stem[1:] and stem.istitle() and found[0].endswith(stem) else stem
    stem = "average" if stem == "mean" else stem  # mean is a function
    assigned = set(targets(text))
    if age in ("updated", "current", "curr"):
        if any(each.startswith(f"{stem}_") for each in assigned - {found[0]}) and age == "updated":
            return found[0]  # a later line makes the next value from it
        age = "new" if found[0] in assigned else "old"
    age = age.removesuffix("ious")
    return f"{stem}_{{{age}}}" if "{" in found[0] else f"{stem}_{age}"


def with_phrases(text: str) -> str:
    """Several words are one name if a line defines them and a formula uses them."""
    for phrase in _PHRASE.findall(text):
        words = re.compile(rf"\b{phrase}\b", re.I)
        is_product = re.match(r"(?:lambda|gamma|alpha|phi|inv) ", phrase)
        if re.search(rf"=.*\b{phrase}\b", text, re.I) and not is_product:
            text = words.sub(phrase.lower().replace(" ", "_"), text)
    return text


def _with_transposes(text: str) -> str:
    """For φT, φ_T and φ^t. T has no value here, and no other name has a raised time."""
    vector = r"((?:(?<![A-Za-z_])(?:phi|theta)|φ|θ\u0302?|\](?=T))(?:\([tkn][-−+1]*\))?)"
    if re.search(r"\b(?:np\.|def )|@", text):
        return text
    text = re.sub(rf"{vector}(?:_?T| transposed?(?!\())(?![a-z0-9_])", r"\1^T ", text).replace(
        "^T (", "^T("
    )
    raised = re.search(r"\^[({]t[-−+]|[yPK]\^t", text)
    return text if raised else re.sub(rf"{vector}\^t(?![a-z0-9_+-])", r"\1^T", text)
