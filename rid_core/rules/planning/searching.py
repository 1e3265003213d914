"""Search for the manner and the shapes with which a rule's formulas fit, the likeliest first."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product

from ...errors import InputError
from ...symbolic.syntax.questions import QuestionError
from ...symbolic.syntax.tree import Node
from ..questions import in_lines
from ..reading.reading import Reading
from ..text.statements import is_function
from .context import Manner
from .graph import ONE, N, Shape, Size
from .plan import MisfitError, Plan, planned
from .shapes import Known, Shapes

_TRIES, _FURTHER_TRIES = 120, 150
"""In the first manner, and in all the others together."""


@lru_cache(64)
def plan(reading: Reading, known: Known) -> Plan:
    """Where a shape is open, a capital is a matrix and a small letter a scalar if that fits."""
    with in_lines(reading.text):
        found = _Search(reading, known).plan()
    for line, value in found.results.items():
        if line.key in reading.shared and not value.scalar:
            raise reading.shared[line.key]
    return found


class _Search:
    def __init__(self, reading: Reading, known: Known) -> None:
        self._reading, self._shapes = reading, Shapes(reading, dict(known))
        self._nodes = [node for line in reading.lines for node in line.value.walk()]
        self._needs = {key: {source} for key, source in reading.sources.items()}
        for line in reading.lines:
            self._needs[line.target.value] = self._inputs_of(line.value.names())

    def _inputs_of(self, keys: list[str]) -> set[str]:
        return {each for key in keys for each in self._needs.get(key, {key})}

    def plan(self) -> Plan:
        """A line that does not fit rules out every choice with the same shapes for its inputs."""
        failures: list[tuple[tuple[int, ...], InputError]] = []
        tries = _TRIES
        for place, manner in enumerate(self._manners()):
            tries = _FURTHER_TRIES if place == 1 else tries
            ruled_out: list[dict[str, Shape]] = []
            for shapes in self._shapes.likeliest_first(manner):
                if not tries or {} in ruled_out:
                    break
                if any(each.items() <= shapes.items() for each in ruled_out):
                    continue
                try:
                    return planned(self._reading, manner, shapes)
                except MisfitError as misfit:
                    tries, keys = tries - 1, self._inputs_of(misfit.keys) & shapes.keys()
                    ruled_out.append({key: shapes[key] for key in keys})
                    failures.append((self._rank(misfit, manner, shapes, place), misfit.error))
        if failures:
            raise max(failures, key=lambda failure: failure[0])[1]
        line = next(line for line in self._reading.lines if line.state)
        raise line.target.error(
            "The regressor's length is not known. Give it a first value, as in x = zeros(4, 1)."
        )

    def _rank(
        self, misfit: MisfitError, manner: Manner, shapes: dict[str, Shape], place: int
    ) -> tuple[int, ...]:
        """The error to show is that of the likeliest reading, and of those the furthest one."""
        usual = not (manner.rows or manner.row_estimate) and (manner.n != ONE or not place)
        square = manner.n == ONE or ONE not in shapes.get("P", ())
        asks = isinstance(misfit.error, QuestionError)
        return usual or not self._has_columns, square, misfit.done, asks, usual, manner.loose

    @cached_property
    def _has_columns(self) -> bool:
        """Whether the prediction is written as φᵀθ or θᵀφ."""
        roles = self._reading.roles
        factor = roles.comparison.factor if roles.comparison else None
        turned = [node.args[0].value for node in self._nodes if node.kind == "transpose"]
        return bool(factor and factor.kind == "transpose") or roles.estimate in turned

    def _manners(self) -> Iterator[Manner]:
        reading, roles = self._reading, self._reading.roles
        regressor = reading.inputs.get(roles.regressor or "")
        if self._shapes.is_scalar(roles.estimate) or not (roles.built or regressor):
            yield from self._at(ONE, False, True)
            return
        if regressor and not roles.built:
            # With phi and theta_hat, a lost transpose is likelier than a rule for one number.
            usual_letters = reading.source.classic and regressor.text in ("phi", "φ")
            alone = not (
                usual_letters
                or self._shapes.has_a_size(roles.estimate)
                or any(map(_shows_a_vector, self._nodes))
            )
            dotted = any(node.kind == "product" and "·" in node.value for node in self._nodes)
            others = [self._at(ONE, *[False] * alone), self._at(N, True)]
            yield from self._at(N, False)
            yield from (manner for each in others[:: -1 if dotted else 1] for manner in each)
        for n in self._shapes.fixed_sizes():
            yield from self._at(n, False, True)

    def _at(self, n: Size, *looseness: bool) -> Iterator[Manner]:
        roles = self._reading.roles
        turns = n != ONE and bool(roles.comparison or not self._reading.source.classic)
        turns = turns and not self._reading.source.has_flat_arrays
        has_rows = not roles.built or any(is_function(node, "window") for node in self._nodes)
        has_stars = n != ONE and any(is_function(node, "conjugate") for node in self._nodes)
        options = ([False, True][: 1 + each] for each in (turns, turns and has_rows, has_stars))
        for loose, row_estimate, rows, starred in product(looseness, *options):
            yield Manner(n, loose, rows, row_estimate, starred)


def _shows_a_vector(node: Node) -> bool:
    dotted = (node.kind == "product" and "@" in node.value) or is_function(node, "total")
    return dotted or node.kind in ("transpose", "outer", "norm", "identity")
