"""What stands after a ^: a transpose, a power, or a part of a name, as in P^-."""

import re
from collections.abc import Collection
from dataclasses import replace

from ..indices import COUNTING, Index, read_conditional
from ..names import IDENTIFIER
from ..questions import Reading
from .items import Gap, Item, Source, at, spelled

_TRANSPOSES = ("T", "top", "intercal", "prime", "'")
_ESTIMATES = {"P", "x", "z", "m", "theta", "mu", "Sigma", "e", "y", "w"}
"""Letters on which a raised plus or minus means after or before a measurement."""
_POWER_HELP = "A power must be a whole number, as in A^2 or A^-1. For a transpose, use A'."


class Exponents:
    def __init__(self, source: Source, known: Collection[str]) -> None:
        self._source, self._known = source, known

    def read(self, sign: Item, owner: Item, last: Item, waiting: list[Item]) -> list[Item]:
        inside, bracket = self._exponent(sign, waiting)
        end = (bracket or inside[-1]).end if inside else sign.end
        text, place = spelled(inside), (owner.start, end)
        mark = Item("postfix", sign.text, sign.start, end, Gap.NONE)
        base = self._source.text[owner.start : sign.start].rstrip()
        count = spelled(inside[0].inside) if len(inside) == 1 and inside[0].is_group("(") else ""
        if read_conditional(count) and owner is last and owner.kind == "name":  # x^{(k)}
            owner.name, owner.end = owner.name.with_part(count, bracketed=True), end
            return []
        first = at(inside, 0)
        counted = first.is_group("(") and read_conditional(spelled(first.inside))
        if counted and self._source.rule and spelled(inside[1:]) in _TRANSPOSES and owner is last:
            owner.name = owner.name.with_part(spelled(first.inside), bracketed=True)  # w^{(t)T}
            return [replace(mark, value="T")]
        if text.removeprefix("-") in _TRANSPOSES:
            return [replace(mark, value="-T" if text[0] == "-" else "T")]
        if self._source.rule and text in ("H", "*", "star"):  # a rule's signals are real
            return [replace(mark, value="T" if text == "H" else "conjugate")]
        if text in ("H", "dagger", "*", "star"):
            raise self._conjugate(text, base, owner, place)
        if text in ("+", "-") and owner.kind == "name" and not owner.name.sign:
            timed = self._source.numeric and owner.name.accents
            if (
                timed
                or owner.name.stem in _ESTIMATES
                or replace(owner.name, sign=text).key in self._known
            ):
                owner.name = replace(owner.name, sign=text)
                owner.end = last.end = end
                return []
            label = Reading("a name of its own", f"{base}_{'plus' if text == '+' else 'minus'}")
            lead = "The checker has no pseudo-inverse. Write it out, as in inv(A'*A)*A'."
            raise self._source.ask(place, label, lead=lead)
        if re.fullmatch("[-+]?[0-9]+", text):
            if not bracket:
                self._refuse_lost_root(text, owner, waiting)
            return [replace(mark, value=Index(int(text)))]
        if self._source.rule and inside:
            argument = Item("group", "argument", inside[0].start, end, inside=inside)
            return [replace(mark, value="power", inside=[argument])]
        index = Index.read(text)
        if not index or not set(index.letters) <= COUNTING:
            raise self._source.error(_POWER_HELP, sign)
        if text == "t" and owner.name.stem not in ("lambda", "gamma") and not self._uses_t():
            power = Reading("a power", f"{base}^{{1*t}}")
            raise self._source.ask(place, Reading("a transpose", f"{base}'"), power)
        if bracket and bracket.text == "(" and owner.name.stem.isupper() and index.letter:
            power = Reading("a power", f"{base}^{{{text}}}")
            raise self._source.ask(place, Reading("an index", f"{base}_{{{text}}}"), power)
        return [replace(mark, value=index)]

    def _refuse_lost_root(self, power: str, owner: Item, waiting: list[Item]) -> None:
        """P^1/2 is P^{1/2} with its braces lost. Nobody means half of a first power."""
        slash, below = (at(waiting, len(waiting) - step) for step in (1, 2))
        if not (slash.is_sign("/") and slash.touches and below.kind == "number" and below.touches):
            return
        halves = power in ("-1", "3", "-3") and below.text == "2" and not self._source.numeric
        if power == "1" or halves:
            whole = owner.start, below.end
            cure = (
                "For a square root, write sqrt(…)."
                if self._source.numeric
                else "The checker has no roots. Name the root S, and put S*S = … under Given."
            )
            spaced = f"{self._source[owner.start, slash.start]} / {below.text}"
            lead = f"{self._source[whole]} may be a root. {cure}"
            raise self._source.ask(whole, Reading("a power and then a division", spaced), lead=lead)

    def _uses_t(self) -> bool:
        rest = re.sub(r"\^\s*[{(]?\s*(\\[a-z]+\s*\{?)?t\b(?![-+])", "", self._source.text)
        return bool(re.search(r"(?<![A-Za-z\\])t(?![A-Za-z])|ₜ", rest))

    def _exponent(self, sign: Item, waiting: list[Item]) -> tuple[list[Item], Item | None]:
        """The items of an exponent, and the bracket that they stood in."""
        if waiting and waiting[-1].is_group("{", "("):
            bracket = waiting.pop()
            inner = (item.inside if item.is_group("{") else [item] for item in bracket.inside)
            return [each for items in inner for each in items], bracket
        inside = [waiting.pop()] if waiting and waiting[-1].is_sign("-", "+", "*", "'") else []
        item = at(waiting, len(waiting) - 1)
        text = spelled(item.inside) if item.is_group("{") else item.text
        transposes = (
            item.kind == "word" and text[0] == "T" and not item.value
        ) or text in _TRANSPOSES
        word = IDENTIFIER.match(self._source.text, item.start) if item.kind == "word" else None
        if word and self._source.has_whole_words and not re.match("[TH](?![_0-9])", word[0]):
            while waiting and waiting[-1].start < word.end():
                inside.append(waiting.pop())
            called = waiting and waiting[-1].is_group("(", "[") and len(word[0]) > 1
            return [*inside, *([waiting.pop()] if called and waiting[-1].touches else [])], None
        signed = inside and not (item.kind == "number" or (transposes and item.touches))
        if signed or not item.starts_operand:
            return inside, None
        waiting.pop()
        if item.kind == "word" and not item.value and len(text) > 1 and self._source[item] == text:
            waiting.append(Item("word", text[1:], item.start + 1, item.end))
            item = replace(item, text=text[0], end=item.start + 1)
        elif item.is_group("{"):
            item = replace(item, kind="word", text=text)
        return [*inside, replace(item, text=item.text.removesuffix("."))], None

    def _conjugate(self, mark: str, base: str, owner: Item, place: tuple[int, int]) -> Exception:
        readings = [Reading("the transpose", f"{base}'")]
        if mark != "H" and owner.kind == "name" and not self._source.rule:
            readings.append(Reading("a name of its own", f"{base}_star"))
        lead = "The checker works with real matrices, and has no conjugate or pseudo-inverse."
        if self._source.rule:
            lead = "A rule has no pseudo-inverse. Write it out, as in inv(A'*A)*A'."
        return self._source.ask(place, *readings, lead=lead)
