"""A survey of how all the formulas of one problem use their letters.

It can settle a reading that one formula alone leaves open, such as whether P(n) has an index.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..indices import Index, read_conditional
from ..names import GREEK, is_letter, pieces
from .items import Item, Source, at, spelled


@dataclass
class Survey:
    known: set[str]
    """The keys of the names that are declared or defined."""
    values: set[str] = field(default_factory=set)
    """The keys of the names that stand somewhere outside an index."""
    plain: set[str] = field(default_factory=set)
    """Those of them that stand somewhere with no bracket after them."""
    letters: set[str] = field(default_factory=set)
    """The letters that names are built on, where they are not run together with others."""
    runs: set[str] = field(default_factory=set)
    arguments: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """For each key, what stands in the brackets that follow it."""
    counters: set[str] = field(default_factory=set)
    """The letters in the ranges of sums."""

    def add(self, items: Sequence[Item], source: Source) -> None:
        skipped = set()
        for i, item in enumerate(items):
            if item.kind == "call" and item.text == "sum":
                self.counters |= {item.value.counter, *item.value.last.letters}
            if item.kind == "name":
                bracket = bracket_after(items, i)
                if bracket and index_in(bracket) is not None:
                    skipped.add(bracket)
                self._note(item, bracket, at(items, i - 1), source)
            elif item not in skipped:
                self.add(item.inside, source)

    def add_runs_as_values(self) -> None:
        for run in filter(looks_like_product, self.runs):
            self.values |= set(pieces(run))

    def _note(self, item: Item, bracket: Item | None, before: Item, source: Source) -> None:
        name = item.name
        if not is_letter(name.stem):
            self.runs.add(name.stem)
        elif not (is_lost_transpose(item, before) or is_lost_index(item, before)):
            self.letters.add(name.stem)
        self.values.add(name.key)
        if (
            not is_letter(name.stem)
            and name.key not in self.known
            and looks_like_product(name.stem)
        ):
            *factors, last = pieces(name.stem)
            self.plain |= set(factors)
            name = replace(name, stem=last)
        if bracket and bracket.touches:
            self.arguments[name.key].add("".join(source[bracket].split())[1:-1])
        else:
            self.plain.add(name.key)

    def seen(self, letter: str, apart_from: str) -> bool:
        """Whether a letter stands alone somewhere, or in another product."""
        others: Iterable[str] = filter(looks_like_product, self.runs - {apart_from})
        return letter in self.letters or any(letter in pieces(run) for run in others)


def bracket_after(items: Sequence[Item], i: int) -> Item | None:
    """The bracket that follows a name and its exponents, as in P⁻¹(t)."""
    following = next((item for item in items[i + 1 :] if not _is_exponent(item)), None)
    return following if following and following.is_group("(", "[", "{", "\\{") else None


def _is_exponent(item: Item) -> bool:
    """A method with arguments, or a pick of entries, is a postfix item too."""
    return item.kind == "postfix" and (item.text != "." or item.value in ("T", "inv"))


def index_in(bracket: Item) -> list[Index] | None:
    """What a bracket holds, if that is letters and whole numbers that could be an index."""
    text = spelled(bracket.inside)
    found = read_conditional(text)
    letters = [letter for index in found for letter in index.letters]
    simple = all(index.letter or not index.terms for index in found)
    lone = len(text) == 1
    if not found or (letters and not lone and not (simple or letters[0] in "tkn" or "-" in text)):
        return None
    counting = all(letter.islower() or letter in "NMT" for letter in letters)
    return (
        found
        if (lone or counting) and (letters or len(bracket.inside) < 3 or "|" in text)
        else None
    )


def is_lost_transpose(item: Item, before: Item) -> bool:
    """A paste from a PDF turns (AB)ᵀ into (AB)T."""
    return item.name.key == "T" and item.touches and before.kind in ("group", "name")


def is_lost_index(item: Item, before: Item) -> bool:
    """It also turns φₖ into φk."""
    plain = before.kind == "name" and before.name.key == before.name.stem
    return item.name.key in ("k", "t", "n") and item.touches and plain


def looks_like_product(run: str) -> bool:
    """KHP, Ax, xAy and Kphi do. Words such as Pnew, gain and num do not."""
    parts = pieces(run)
    greek = [part for part in parts if part in GREEK or part == "eps"]
    small = [part for part in parts if part.islower() and part not in greek]
    if any(len(part) == 2 for part in greek) and small:
        return False
    inner_capital = any(part.isupper() for part in parts[1:])
    return len(parts) == 2 or len(small) <= 1 or (len(small) == 2 and bool(greek or inner_capital))
