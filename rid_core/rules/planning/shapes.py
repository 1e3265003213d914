"""Search for the shapes with which a rule's formulas fit, the likeliest first."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice, product

from ...errors import InputError
from ...symbolic.problem.shapes import read_shape
from ...symbolic.syntax.questions import QuestionError
from ...symbolic.syntax.tree import Node
from ..questions import in_lines
from ..reading.reading import Reading
from ..text.statements import is_function
from .graph import ONE, SCALAR, N, Shape, Size
from .plan import MisfitError, Plan, planned, started
from .translating import MAX_SIZE, Manner

_TRIES, _FURTHER_TRIES = 120, 150
"""In the first manner, and in all the others together."""
_PICKS = 20_000

Known = tuple[tuple[str, tuple[int, ...] | str], ...]
"""For each state or constant, its stated shape, or else the shape of its array."""


@lru_cache(64)
def plan(reading: Reading, known: Known) -> Plan:
    """Where a shape is open, a capital is a matrix and a small letter a scalar if that fits."""
    with in_lines(reading.text):
        found = _Search(reading, dict(known)).plan()
    for line, value in found.results.items():
        if line.key in reading.shared and not value.scalar:
            raise reading.shared[line.key]
    return found


class _Search:
    def __init__(self, reading: Reading, known: Mapping[str, tuple[int, ...] | str]) -> None:
        self._reading, self._known = reading, known
        keys = (*reading.started, *reading.constants)
        self._open = [key for key in keys if key != reading.roles.estimate]
        self._stated = {each.key: each.formula for each in reading.stated if each.formula} | dict(
            reading.firsts
        )
        self._needs: dict[str, set[str]] = {
            key: {source} for key, source in reading.sources.items()
        }
        for line in reading.lines:
            self._needs[line.target.value] = self._inputs_of(line.value.names())

    def _inputs_of(self, keys: list[str]) -> set[str]:
        return {each for key in keys for each in self._needs.get(key, {key})}

    @cached_property
    def _has_columns(self) -> bool:
        """Whether the prediction is written as φᵀθ or θᵀφ. Only then is an error surely about columns."""
        reading, found = self._reading, self._reading.roles.comparison
        turned = (
            node.args[0]
            for line in reading.lines
            for node in line.value.walk()
            if node.kind == "transpose"
        )
        on_the_left = bool(found and found.factor and found.factor.kind == "transpose")
        return on_the_left or any(node.value == reading.roles.estimate for node in turned)

    def plan(self) -> Plan:
        failures: list[tuple[tuple[int, ...], InputError]] = []
        tries = _TRIES
        for place, manner in enumerate(self._manners()):
            tries = _FURTHER_TRIES if place == 1 else tries
            ruled_out: list[dict[str, Shape]] = []
            for shapes in self._likeliest_first(manner):
                if not tries or {} in ruled_out:
                    break
                if any(each.items() <= shapes.items() for each in ruled_out):
                    continue
                try:
                    return planned(self._reading, manner, shapes)
                except MisfitError as misfit:
                    tries -= 1
                    ruled_out.append(
                        {key: shapes[key] for key in self._inputs_of(misfit.keys) & shapes.keys()}
                    )
                    usual = not (manner.rows or manner.row_estimate) and (
                        manner.n != ONE or not place
                    )
                    asks = isinstance(misfit.error, QuestionError)
                    square = all(
                        ONE not in shape
                        for key, shape in shapes.items()
                        if key == "P" and manner.n != ONE
                    )
                    rank = (
                        usual or not self._has_columns,
                        square,
                        misfit.done,
                        asks,
                        usual,
                        manner.loose,
                    )
                    failures.append((rank, misfit.error))
        if failures:
            raise max(failures, key=lambda failure: failure[0])[1]
        place = next(
            line.target
            for line in self._reading.lines
            if line.target.value == self._reading.built or line.state
        )
        raise place.error(
            "The regressor's length is not known. Give it a first value, as in x = zeros(4, 1)."
        )

    def _manners(self) -> Iterator[Manner]:
        reading, roles = self._reading, self._reading.roles
        nodes = [node for line in reading.lines for node in line.value.walk()]
        stars = (False, True) if any(is_function(node, "conjugate") for node in nodes) else (False,)
        has_rows = not roles.built or any(is_function(node, "window") for node in nodes)
        turns = list(product((False, True), (False, True)[: 1 + has_rows], stars))
        turns = turns if roles.comparison or not reading.source.classic else turns[: len(stars)]

        def at(n: Size, *looseness: bool) -> Iterator[Manner]:
            for loose, (row_estimate, rows, starred) in product(
                looseness, turns[:1] if n == ONE else turns
            ):
                yield Manner(n, loose, rows, row_estimate, starred)

        if self._known.get(roles.estimate) == "scalar" or not (
            roles.built or roles.regressor in reading.inputs
        ):
            yield from at(ONE, False, True)
            return
        if not roles.built:
            yield from at(N, False)
            # With phi and theta_hat, a lost transpose is likelier than a rule for one number.
            usual_letters = reading.source.classic and reading.inputs[
                roles.regressor or ""
            ].text in ("phi", "φ")
            alone = not (usual_letters or any(map(_shows_a_vector, nodes)))
            dotted = any(node.kind == "product" and "·" in node.value for node in nodes)
            yield from at(ONE, False) if alone and not dotted else ()
            yield from at(N, True)
            yield from at(ONE, False) if alone and dotted else ()
        for n in self._fixed_sizes():
            yield from at(n, False, True)

    def _fixed_sizes(self) -> list[Size]:
        """The length of a regressor that the rule builds, and the sizes that its values have."""
        reading, found = self._reading, list[Size]()
        manner = Manner(N, loose=True)
        hints = {key: self._hint(key, manner) for key in (reading.roles.estimate, *self._open)}
        arrays = {
            key: (Size(0, given[0]), ONE)
            for key, given in self._known.items()
            if isinstance(given, tuple) and given
        }
        shapes = {key: hints[key] or arrays.get(key, SCALAR) for key in self._open}
        for rows in (False, True) if reading.roles.built else ():
            translator = started(reading, Manner(N, True, rows), shapes)
            for line in reading.lines:
                with suppress(InputError, KeyError):
                    value = translator.values[line.target.value] = translator.value(line.value)
                    if line.target.value == reading.built or line.key == reading.roles.regressor:
                        found.append(max(value.shape))
            found += [ONE] * (reading.built in reading.sources and reading.roles.regressor is None)
        translator = started(reading, manner, shapes)
        for line in reading.lines if not reading.roles.built else ():
            for node in (
                node
                for node in line.value.walk()
                if node.kind in ("identity", "zero", "block") or is_function(node, "diag")
            ):
                with suppress(InputError, KeyError):
                    found += [size for size in translator.value(node).shape if size != ONE]
        found += [
            size
            for shape in (*hints.values(), *arrays.values())
            if shape
            for size in shape
            if size != ONE
        ]
        own = hints[reading.roles.estimate]
        found = [max(own)] if own and not max(own).ns and not reading.roles.built else found
        return [
            size for size in dict.fromkeys(found) if not size.ns and size.plus <= MAX_SIZE.plus
        ][:4]

    def _hint(self, key: str, manner: Manner) -> Shape | None:
        """The shape that the text's own first value has, as in zeros(M, 1)."""
        with suppress(InputError, KeyError):
            constants = dict.fromkeys((*self._reading.constants, *self._open), SCALAR)
            value = started(self._reading, manner, constants).value(formula := self._stated[key])
            unsized = any(node.kind == "zero" and node.value == ("", "") for node in formula.walk())
            return None if value.scalar or unsized else value.shape
        return None

    def _likeliest_first(self, manner: Manner) -> Iterator[dict[str, Shape]]:
        options = [list(dict.fromkeys(self._candidates(key, manner))) for key in self._open]
        picks = list(islice(product(*(range(len(each)) for each in options)), _PICKS))
        for pick in sorted(picks, key=lambda pick: sum(map(bool, pick)))[: 10 * _TRIES]:
            yield {key: each[i] for key, each, i in zip(self._open, options, pick, strict=True)}

    def _candidates(self, key: str, manner: Manner) -> list[Shape]:
        reading, n, given = self._reading, manner.n, self._known.get(key, ())
        capital, square, column = key[0].isupper(), (n, n), (n, ONE)
        rows = [(ONE, n)] * (manner.rows or manner.row_estimate or manner.loose)
        if isinstance(given, str):
            return [self._declared(key, given, manner)]
        if len(given) == 2:
            sides = [(n if size > 1 else ONE, Size(0, size)) for size in given]
            return list(zip(*sides, strict=True))
        if given:
            fixed = Size(0, given[0])
            return [column, square, (fixed, ONE), (fixed, fixed), *rows]
        formula, hint = self._stated.get(key), self._hint(key, manner)
        if hint and reading.script and reading.source.dialect.program:
            return self._as_stated(hint, manner)
        if formula and formula.has("identity"):
            return [square, hint or square, *[SCALAR] * manner.loose]
        if (
            key == "P"
            and key in reading.states
            and not (reading.source.classic and manner == Manner(n))
        ):
            found = [square, SCALAR]  # as a vector, P would let a mistyped formula fit
        elif key in reading.states:
            found = [square, column, SCALAR] if capital else [SCALAR, column, square]
            found = (
                [*[hint] * (not reading.source.classic), *found, *rows, hint]
                if hint
                else found + rows
            )
        else:
            found = [SCALAR, square] if capital else [SCALAR]
            found += [hint, column, square] if hint else []
        if (
            formula
            and not hint
            and reading.script
            and reading.source.dialect.program
            and not formula.has("zero")
        ):
            return [shape for shape in found if ONE in shape]  # in a program, 100 is not 100·I
        return found

    def _as_stated(self, hint: Shape, manner: Manner) -> list[Shape]:
        """A program's own sizes hold. One that is the estimate's length may be any n."""
        own = self._hint(self._reading.roles.estimate, manner)
        free = [size for size in (own or hint) if size != ONE and manner.n.ns]
        found = [tuple(manner.n if side == size else side for side in hint) for size in free]
        shapes = [(rows, columns) for rows, columns in (*found, hint)]
        return shapes + [
            (columns, rows)
            for rows, columns in shapes
            if self._reading.source.dialect.numpy and columns == ONE
        ]

    def _declared(self, key: str, given: str, manner: Manner) -> Shape:
        shape, sizes = (
            read_shape(key, given),
            started(self._reading, manner, dict.fromkeys(self._open, SCALAR)),
        )
        if not all(
            re.fullmatch("n|[1-9][0-9]{0,2}", part) for part in (*shape.rows, *shape.columns)
        ):
            raise InputError(f"The shape of {key} is {given!r}; its sizes must be n or numbers.")
        return sizes.size("+".join(shape.rows)), sizes.size("+".join(shape.columns))


def _shows_a_vector(node: Node) -> bool:
    dotted = node.kind == "product" and "@" in node.value
    return (
        dotted
        or node.kind in ("transpose", "outer", "norm", "identity")
        or is_function(node, "total")
    )
