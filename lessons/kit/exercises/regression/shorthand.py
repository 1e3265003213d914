"""Writes out a vector that is typed with dots, a MATLAB range, hats, or names for its entries."""

import re
import unicodedata

from .names import Vocabulary

_LONGEST_RUN = 20
_STARTS = r"(?<![^\[({,; ])"
_ENDS = r"(?=[\])},; ]|$)"
_HEAD = r"-?[^\W\d_]+(?:_?\d)??(?:_?[({\[][a-z]-|_?\{?)"
_DOTS = re.compile(
    rf"{_STARTS}(?P<head>{_HEAD})(?P<first>\d+)(?P<tail>[)}}\]]?)"
    r"[,; ]*(?:\.\.\.|[lcv]?dots|[⋮⋯])[,; ]*"
    rf"(?P=head)(?P<last>\d+)(?P=tail){_ENDS}"
)
_RANGE = re.compile(
    rf"{_STARTS}(?P<head>-?\w+\((?P<time>[a-z]))(?P<first>-\d+)?"
    rf"(?P<down>:-1)?:(?P=time)(?P<last>-\d+)?\)(?:\.?')?{_ENDS}"
)
_NAMED = r"[^\W\d_]+(?:_?\d+|_\{\d+\}|\(\d+\))?"
_ENTRY_NAME = re.compile(rf"(?:^|(?<=[\[(,;])) ?({_NAMED})(?:\([a-z]\))? ?= ?")
_WHERE = re.compile(r"[,;]? ?\b(?:where|with)\b:? ?")
_HAT = "\u0302"
_HAT_AROUND = re.compile(rf"(?<!_)(?:wide)?hat[({{] ?({_NAMED}) ?[)}}]")
_HAT_BESIDE = re.compile(rf"(?<!\w)(?:wide)?hat[_ ]?|_?(?:wide)?hat|{_HAT}")


def without_hats(text: str, vocabulary: Vocabulary) -> str:
    """For θ, where the estimate â can only stand for the unknown a."""
    names = unicodedata.normalize("NFD", " ".join(vocabulary.roles))
    if "hat" in names or _HAT in names:
        return text
    text = _HAT_AROUND.sub(r"\1", unicodedata.normalize("NFD", text))
    return unicodedata.normalize("NFC", _HAT_BESIDE.sub("", text))


def written_out(text: str) -> str:
    """What cannot be continued in only one way is left as it is, and is refused later."""
    between = next((sign for sign in ";," if sign in text), " ")
    text = re.sub(r",? and ", between.strip() or ",", text)
    if re.search(r"\.\.\.|dots|[⋮⋯:]", text):
        text = re.sub(r"(?<=\w[(\[{]) ?([a-z]) ?- ?(?=\d)", r"\1-", text)
        text = re.sub(r"\(([a-z])\)(?=[,; ])", r"(\1-0)", text)
    text = _DOTS.sub(lambda run: between.join(_dotted(run)), text)
    return _RANGE.sub(lambda run: between.join(_ranged(run)), text)


def _dotted(run: re.Match[str]) -> list[str]:
    head, first, last = run["head"], int(run["first"]), int(run["last"])
    step = 1 if last > first else -1
    earlier = re.search(rf"{re.escape(head)}(\d+)\W*$", run.string[: run.start()])
    if abs(last - first) > _LONGEST_RUN or (earlier and int(earlier[1]) != first - step):
        return [run[0]]
    return [f"{head}{i}{run['tail']}" for i in range(first, last + step, step)]


def _ranged(run: re.Match[str]) -> list[str]:
    first, last, step = int(run["first"] or 0), int(run["last"] or 0), -1 if run["down"] else 1
    if not 0 <= (last - first) * step <= _LONGEST_RUN:
        return [run[0]]
    return [f"{run['head']}{i:+})" for i in range(first, last + step, step)]


def without_entry_names(text: str, vocabulary: Vocabulary) -> str:
    """Reads [θ1 = p; θ2 = -r], and also [θ1; θ2] where θ1 = p, θ2 = -r."""
    vector, *rest = _WHERE.split(text, maxsplit=1)
    before, *parts = _ENTRY_NAME.split((rest[0] if rest else text).replace(" and ", ", "))
    names, values = parts[::2], parts[1::2]
    if any(_is_in_model(name, vocabulary) for name in names) or len(set(names)) < len(names):
        return text
    if rest and names and not before:
        meaning = dict(zip(map(_key, names), (each.rstrip(",;. ") for each in values), strict=True))
        return re.sub(
            _NAMED,
            lambda name: f"({meaning[key]})" if (key := _key(name[0])) in meaning else name[0],
            vector,
        )
    # With φ2 typed before φ1, either the numbers or the places could give the order.
    stems = {re.sub(r"\d", "", _key(name)) for name in names}
    in_order = len(stems) > 1 or names == sorted(names, key=lambda name: (len(name), name))
    return before + "".join(values) if len(names) > 1 and in_order else text


def _key(name: str) -> str:
    return re.sub(r"[_{}()]", "", name)


def _is_in_model(name: str, vocabulary: Vocabulary) -> bool:
    return _key(name) in map(_key, vocabulary.roles)
