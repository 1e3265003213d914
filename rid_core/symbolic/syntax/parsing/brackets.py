"""A bracket after a name: an index, a factor, an expectation, or a function that nobody defined."""

from dataclasses import replace
from itertools import takewhile

from ..indices import COUNTING, Index
from ..questions import Reading
from .items import Item, Source, at, cut, spelled
from .survey import Survey, bracket_after, index_in

_TIME = {"t", "k", "N"}
"""P(t) is P at time t even where t is also a number, as in P(t) = 1/t."""
_FUNCTION_LETTERS = {"f", "g", "h", "l", "V", "J", "E", "rho", "kappa"}


def _holds_one_name(bracket: Item) -> bool:
    return len(bracket.inside) == 1 and bracket.inside[0].kind == "name"


def _holds_a_shift(bracket: Item) -> bool:
    """A(q⁻¹) and B(z⁻¹) are polynomials in the books of this subject."""
    first, power = at(bracket.inside, 0), at(bracket.inside, 1)
    shift = len(bracket.inside) == 2 and first.kind == "name" and first.name.key in ("q", "z")
    return shift and power.kind == "postfix" and power.value != "T"


class Brackets:
    def __init__(self, survey: Survey, source: Source) -> None:
        self._survey, self._source = survey, source
        self.notes: list[str] = []
        """The readings that were likely, but not certain."""

    def read(self, items: list[Item]) -> list[Item]:
        result: list[Item] = []
        taken = set()
        for i, item in enumerate(items):
            if item in taken:
                result[-1].end = item.end
                continue
            bracket = bracket_after(items, i) if item.kind != "postfix" else None
            if item.kind != "name":
                item.inside = self.read(item.inside)
                self._refuse_index_on_bracket(item, bracket)
            elif item.name.key == "E" and self._is_expectation(item, items[i + 1 :]) and bracket:
                taken.add(bracket)
                body = replace(bracket, text="argument", inside=self.read(bracket.inside))
                item = Item("call", "E", item.start, bracket.end, item.gap, [body])
            elif bracket and self._is_index(item, bracket):
                taken.add(bracket)
                item.name = item.name.with_part(spelled(bracket.inside), bracketed=True)
                item.end = bracket.end
            elif bracket and (item.name.key != "I" or _holds_one_name(bracket)):
                self._refuse_function(item, bracket)
            result.append(item)
        return result

    def _is_expectation(self, item: Item, following: list[Item]) -> bool:
        bracket = at(following, 0)
        bracketed = bracket.is_group("(", "[", "{", "\\{") and bool(bracket.inside)
        sure = item.font in ("mathbb", "operatorname", "mathrm") or (
            bracket.is_group("[", "\\{") and bracket.touches
        )
        if any(each.is_sign(",", ";") for each in bracket.inside):
            return False
        if sure and not bracketed:
            message = "Put square brackets around what the expectation is of, as in E[x*x']."
            raise self._source.error(message, item)
        if not (bracketed and (sure or "E" not in self._survey.known | self._survey.plain)):
            return False
        # Books write E(x - m)^2 for the mean of the square.
        rest = list(
            takewhile(
                lambda each: each.touches and (each.kind == "postfix" or each.is_group("(")),
                following[1:],
            )
        )
        if (
            bracket.is_group("(")
            and any(each.is_sign("+", "-") for each in bracket.inside)
            and rest
            and [each.value for each in rest] != ["T"]
        ):
            inner, tail = self._source[bracket], self._source[bracket.end, rest[-1].end]
            whole = Reading("the mean of the whole", f"E[{inner}{tail}]")
            raise self._source.ask(
                (item.start, rest[-1].end),
                whole,
                Reading("the mean of the bracket", f"E[{inner[1:-1]}]{tail}"),
            )
        return True

    def _is_index(self, item: Item, bracket: Item) -> bool:
        name, survey, found = item.name, self._survey, index_in(bracket)
        text = spelled(bracket.inside)
        if found is None or name.bracketed:
            return False
        if self._is_time(item, bracket, found[0]):
            return True
        if name.with_part(text).key in survey.known:
            return bracket.touches or text not in survey.values
        letters = {letter for index in found for letter in index.letters}
        if name.key in letters or name.letters & letters:
            return False  # t(t - 1), and the mean x_N(N + 1)
        if name.key == "I":
            return self._is_size(item, bracket, letters)
        numbers = letters & (survey.values | survey.known)
        if not bracket.touches or bracket.is_group("{", "\\{"):
            if numbers or not letters <= COUNTING or not (letters or bracket.touches):
                return False
            if not bracket.touches or self._source.latex:
                raise self._ask(item, bracket)
        if len(found) == 2:
            return True
        return self._is_sure_index(item, bracket, found[0], numbers)

    def _is_time(self, item: Item, bracket: Item, index: Index) -> bool:
        """In a rule, whether it is x(n) for the rule's own time n, or a first value's P(−1)."""
        rule, key = self._source.rule, item.name.key
        if not rule or key in ("I", index.letter) or bracket.is_group("{", "\\{"):
            return False
        if not index.terms:
            return bracket.touches
        if index.letter not in rule.clocks or (
            item.name.letters & rule.clocks and not rule.program
        ):
            return False
        in_program = rule.program and bracket.touches
        never_plain = key not in self._survey.plain and bracket.touches
        return in_program or never_plain or index.letter not in self._survey.values

    def _is_sure_index(self, item: Item, bracket: Item, index: Index, numbers: set[str]) -> bool:
        survey, key = self._survey, item.name.key
        if not index.terms:
            if index.offset < 0:
                raise self._ask(item, bracket)
            return True
        if not index.letter:  # u(t - d), x(2k)
            if set(index.letters) <= survey.counters:
                return True
            if not (set(index.letters) - numbers) & COUNTING:
                return False
            raise self._ask(item, bracket)
        if not numbers:
            return True
        timed = index.letter in _TIME | survey.counters
        never_plain = key not in survey.plain
        shown = index.letter in survey.arguments[key] and index.letter in COUNTING
        if (timed and (never_plain or not index.offset)) or (shown and never_plain):
            return True
        if index.letter in COUNTING:
            raise self._ask(item, bracket)
        return False

    def _is_size(self, item: Item, bracket: Item, letters: set[str]) -> bool:
        if bracket.touches and len(bracket.inside) == 1 and not letters & self._survey.values:
            size = spelled(bracket.inside)
            product = Reading("a product", f"I*{size}")
            raise self._source.ask(
                (item.start, bracket.end), Reading("the identity", f"eye({size})"), product
            )
        return False

    def _ask(self, item: Item, bracket: Item) -> Exception:
        source, text = self._source, spelled(bracket.inside)
        name, marks = source[item], source[item.end, bracket.start].rstrip()
        index = item.name.with_part(text).label if item.name.parts else f"{name}_{{{text}}}"
        return source.ask(
            (item.start, bracket.end),
            Reading("a name with an index", index + marks),
            Reading("a product", f"{name}{marks}*{source[bracket]}"),
        )

    def _refuse_function(self, item: Item, bracket: Item) -> None:
        """V(theta) and f(x + y) are never taken for products."""
        key, survey, source = item.name.key, self._survey, self._source
        if bracket.is_group("{") or item.name.bracketed or item.value == "run":
            return
        if source.rule and not source.rule.program and item.name.letters & source.rule.clocks:
            return  # x_t(…), whose time is its subscript
        cells = cut(bracket.inside, ",")
        entry = len(cells) == 2 and all(
            spelled(cell) in COUNTING or spelled(cell).isdigit() for cell in cells
        )
        if bracket.touches and (entry or any(each.is_sign(":") for each in bracket.inside)):
            message = "The checker cannot pick entries. For a product, put * before the bracket."
            raise source.error(message, (item.start, bracket.end))
        if (len(cells) > 1 and bracket.is_group("[")) or any(
            each.is_sign(";") for each in bracket.inside
        ):
            return
        usual = item.name.stem in _FUNCTION_LETTERS
        lone = _holds_one_name(bracket) or _holds_a_shift(bracket)
        never_a_value = key not in survey.plain and key not in survey.known
        varied = len(survey.arguments[key]) > 1
        plain = all(each.kind in ("name", "number") or each.is_sign("+", "-") for each in cells[0])
        counted = plain and any(each.name.key in survey.counters for each in cells[0])  # y(τ − k)
        if (lone and (bracket.touches or usual)) or (
            bracket.touches
            and never_a_value
            and (usual or counted or (varied and key[0].islower()))
        ):
            product = f"{source[item.start, bracket.start]}*{source[bracket]}"
            readings = [Reading("a product", product)]
            if item.name.stem in ("V", "J", "L", "f") and not source.rule:
                readings.append(Reading("a value that Given defines", source[item]))
            lead = (
                f"{source[item.start, bracket.end][:60]} looks like a function, and the checker "
                f"does not know {source[item]}. {source.offer}"
            )
            raise source.ask((item.start, bracket.end), *readings, lead=lead)
        if bracket.touches and never_a_value and varied:
            self.notes.append(f"{item.name.label}(…) is read as a product, not as a function.")

    def _refuse_index_on_bracket(self, item: Item, bracket: Item | None) -> None:
        """(AB)(t) and inv(P)(t), where t is nothing but an index elsewhere."""
        if bracket and bracket.is_group("{"):  # the second half of \frac{1}{t}
            return
        found = index_in(bracket) if bracket and bracket.touches and item.ends_operand else None
        if bracket and found and item.kind != "number" and found[0].letter in _TIME:
            text = spelled(bracket.inside)
            if (
                any(text in seen for seen in self._survey.arguments.values())
                and not found[0].offset
            ):
                message = "An index goes on a name, not on a bracket. For a product, put * between."
                raise self._source.error(message, bracket)
