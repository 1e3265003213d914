"""The shapes that a rule's states and constants may have, and the sizes that its text fixes."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product

from ...errors import InputError
from ...symbolic.problem.shapes import read_shape
from ..reading.reading import Reading
from ..text.statements import is_function
from .context import MAX_SIZE, Manner
from .graph import ONE, SCALAR, N, Shape, Size
from .plan import started

_PICKS, _LIKELY_PICKS, _FIXED_SIZES = 20_000, 1200, 4
_ANY_N = Manner(N, loose=True)

Known = tuple[tuple[str, tuple[int, ...] | str], ...]
"""For each state or constant, its stated shape, or else the shape of its array."""


class Shapes:
    def __init__(self, reading: Reading, known: Mapping[str, tuple[int, ...] | str]) -> None:
        self._reading, self._known, self._estimate = reading, known, reading.roles.estimate
        self._open = [
            key for key in (*reading.started, *reading.constants) if key != self._estimate
        ]
        self._stated = {each.key: each.formula for each in reading.stated if each.formula}
        self._stated |= reading.firsts

    def is_scalar(self, key: str) -> bool:
        return self._known.get(key) == "scalar"

    def has_a_size(self, key: str) -> bool:
        return self._hint(key, _ANY_N) is not None

    def likeliest_first(self, manner: Manner) -> Iterator[dict[str, Shape]]:
        options = [list(dict.fromkeys(self._candidates(key, manner))) for key in self._open]
        picks = list(islice(product(*(range(len(each)) for each in options)), _PICKS))
        for pick in sorted(picks, key=lambda pick: sum(map(bool, pick)))[:_LIKELY_PICKS]:
            yield {key: each[i] for key, each, i in zip(self._open, options, pick, strict=True)}

    def _candidates(self, key: str, manner: Manner) -> list[Shape]:
        n, given = manner.n, self._known.get(key, ())
        if isinstance(given, str):
            return [self._declared(key, given, manner)]
        if len(given) == 2:
            return list(
                zip(*((n if size > 1 else ONE, Size(0, size)) for size in given), strict=True)
            )
        if given:
            fixed = Size(0, given[0])
            return [(n, ONE), (n, n), (fixed, ONE), (fixed, fixed), *_rows(manner)]
        formula, hint = self._stated.get(key), self._hint(key, manner)
        in_a_program = self._reading.script and self._reading.source.dialect.program
        if hint and in_a_program:
            return self._as_stated(hint, manner)
        if formula and formula.has("identity"):
            return [(n, n), hint or (n, n), *[SCALAR] * manner.loose]
        found = self._by_letter(key, manner)
        if hint:
            return (
                [*found, hint, (n, ONE)]
                if self._reading.source.classic
                else [hint, *found, (n, ONE)]
            )
        if formula and in_a_program and not formula.has("zero", "name"):
            return [shape for shape in found if ONE in shape]  # there, 100 is not 100·I
        return found

    def _by_letter(self, key: str, manner: Manner) -> list[Shape]:
        capital, square, column = key[0].isupper(), (manner.n, manner.n), (manner.n, ONE)
        if key not in self._reading.states:
            return [SCALAR, square] if capital else [SCALAR]
        if key == "P" and not (self._reading.source.classic and manner == Manner(manner.n)):
            return [square, SCALAR]  # as a vector, P would let a mistyped formula fit
        return [
            *([square, column, SCALAR] if capital else [SCALAR, column, square]),
            *_rows(manner),
        ]

    def _hint(self, key: str, manner: Manner) -> Shape | None:
        """The shape that the text's own first value has, as in zeros(M, 1)."""
        formula = self._stated.get(key)
        if not formula or any((n.kind, n.value) == ("zero", ("", "")) for n in formula.walk()):
            return None
        with suppress(InputError):
            value = started(self._reading, manner, dict.fromkeys(self._open, SCALAR)).value(formula)
            return None if value.scalar else value.shape
        return None

    def _as_stated(self, hint: Shape, manner: Manner) -> list[Shape]:
        """A program's own sizes hold, but one that is the estimate's length may be any n."""
        sizes = [size for size in self._hint(self._estimate, manner) or hint if size != ONE]
        rows, columns = hint
        freed = [(N if rows == size else rows, N if columns == size else columns) for size in sizes]
        found = [*freed, hint] if manner.n == N else [hint]
        flat = [shape for shape in found if self._reading.source.dialect.numpy and shape[1] == ONE]
        return found + [(ONE, length) for length, _ in flat]

    def _declared(self, key: str, given: str, manner: Manner) -> Shape:
        shape = read_shape(key, given)
        if not all(
            re.fullmatch("n|[1-9][0-9]{0,2}", part) for part in (*shape.rows, *shape.columns)
        ):
            raise InputError(f"The shape of {key} is {given!r}; its sizes must be n or numbers.")
        sizes = started(self._reading, manner, dict.fromkeys(self._open, SCALAR))
        return sizes.size("+".join(shape.rows)), sizes.size("+".join(shape.columns))

    def fixed_sizes(self) -> list[Size]:
        """The numbers of parameters to try, if the rule does not fit just any."""
        hints = {key: self._hint(key, _ANY_N) for key in (self._estimate, *self._open)}
        arrays = {key: given for key, given in self._known.items() if isinstance(given, tuple)}
        shapes = {key: (Size(0, given[0]), ONE) for key, given in arrays.items() if given}
        shapes |= {key: hint for key, hint in hints.items() if hint}
        own, stated = hints[self._estimate], [size for shape in shapes.values() for size in shape]
        guesses = {key: shapes.get(key, SCALAR) for key in self._open}
        if self._reading.roles.built:
            found = [*self._regressor_lengths(guesses), *(size for size in stated if size != ONE)]
        elif own and not max(own).ns:
            found = [max(own)]
        else:
            found = [size for size in (*self._sizes_in_formulas(guesses), *stated) if size != ONE]
        fixed = [
            size for size in dict.fromkeys(found) if not size.ns and size.plus <= MAX_SIZE.plus
        ]
        return fixed[:_FIXED_SIZES]

    def _regressor_lengths(self, shapes: Mapping[str, Shape]) -> Iterator[Size]:
        """The regressor reads only older values, so it can be built though the other lines fail."""
        reading = self._reading
        for rows in (False, True):
            translator = started(reading, Manner(N, True, rows), shapes)
            for line in reading.lines:
                with suppress(InputError, KeyError):
                    value = translator.values[line.target.value] = translator.value(line.value)
                    if line.target.value == reading.built or line.key == reading.roles.regressor:
                        yield max(value.shape)
        if reading.built in reading.sources and not reading.roles.regressor:
            yield ONE  # one past sample

    def _sizes_in_formulas(self, shapes: Mapping[str, Shape]) -> Iterator[Size]:
        translator = started(self._reading, _ANY_N, shapes)
        for node in (node for line in self._reading.lines for node in line.value.walk()):
            if node.kind in ("identity", "zero", "block") or is_function(node, "diag"):
                with suppress(InputError, KeyError):
                    yield from translator.value(node).shape


def _rows(manner: Manner) -> list[Shape]:
    return [(ONE, manner.n)] * (manner.rows or manner.row_estimate or manner.loose)
