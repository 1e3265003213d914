"""A formula with something put in for its names: numbers, or a symbol for every entry."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike
from sympy import ZZ, ImmutableMatrix, Symbol
from sympy.polys.matrices import DomainMatrix

from ..._validation import Array, numbers
from ...errors import InputError
from ..problem.inference import MisfitError
from ..problem.problem import Problem, read_problem
from ..syntax.limits import MAX_FIXED_SIZE, Budget, OutOfWorkError
from .exact import Evaluation, Exact, SingularError, Sizes, extent

_SECONDS = 10.0


@contextmanager
def _clear_errors() -> Iterator[None]:
    try:
        yield
    except SingularError as error:
        raise error.node.error(f"{error.node.text} does not exist at these values.") from None
    except OutOfWorkError:
        raise InputError("This is too large to work out exactly. Use smaller sizes.") from None


def evaluate(expression: str, values: Mapping[str, ArrayLike]) -> Array:
    """An expression worked out exactly and then rounded. A flat array counts as a column."""
    arrays = {name: np.atleast_1d(numbers(name, value)) for name, value in values.items()}
    arrays = {name: array.reshape(len(array), -1) for name, array in arrays.items()}
    problem = _fitted(expression, arrays)
    by_key = {key: arrays[name] for key, name in problem.spelling.items()}
    for node in problem.nodes():
        if node.kind in ("series", "raised"):
            raise node.error("On numbers, write a sum term by term and an exponent as a number.")
        if node.kind == "name" and node.value in problem.free.keys() - by_key.keys():
            raise node.error(f"{node.text} has no value.")
    free = {
        key: Exact.of([list(map(Fraction, row)) for row in by_key[key]]) for key in problem.free
    }
    sizes = _sizes(problem, by_key)
    with _clear_errors():
        evaluation = Evaluation(problem, sizes, Budget(_SECONDS))
        evaluation.assign(free)
        result = evaluation.value(problem.sides[-1])
    return np.array(result.fractions(), float).reshape(result.top.shape)


def _fitted(expression: str, arrays: Mapping[str, Array]) -> Problem:
    """A size stands as one block where that fits. As a number, it fits any split into blocks."""

    def shapes(letters_from: int) -> dict[str, str]:
        return {
            name: " x ".join("n" * (size >= letters_from) + str(size) for size in array.shape)
            for name, array in arrays.items()
        }

    try:
        return read_problem(expression, shapes(2))
    except MisfitError:
        return read_problem(expression, shapes(MAX_FIXED_SIZE + 1))


def _sizes(problem: Problem, arrays: Mapping[str, Array]) -> Sizes:
    """An I that nothing gives a size is the number 1, unless its size would show in the result."""
    sizes = {f"n{size}": size for array in arrays.values() for size in array.shape}
    for node in problem.nodes():
        if node.kind == "identity" and node.value in arrays:
            stated = arrays[node.value]
            if stated.size > 1 or stated.item() < 1 or stated.item() % 1:
                raise node.error(f"{node.value} is a size, so it must be a whole number from 1 up.")
            sizes[node.value] = int(stated.item())
    for node in problem.nodes():
        if node.kind in ("trace", "determinant", "norm"):
            shape = problem.shape_of[node.args[0]]
            if any(not size.isdigit() and size not in sizes for size in shape.rows + shape.columns):
                raise node.error(
                    f"{node.text} depends on a size that no value gives. State it, as in eye(3)."
                )
    return dict.fromkeys(problem.sizes(), 1) | sizes


def entrywise(
    identity: str, shapes: Mapping[str, str], sizes: Sizes, given: Iterable[str] = ()
) -> tuple[dict[str, ImmutableMatrix], ImmutableMatrix]:
    """The matrices with a symbol in every entry, and left minus right as SymPy works it out.

    The cost grows steeply with the number of entries: keep the sizes at 1 or 2.
    """
    problem = read_problem(identity, shapes, given)
    if problem.conditions or len(problem.sides) != 2:
        raise InputError("An entry-by-entry check takes two sides, and definitions only.")
    grids = {}
    for name, shape in problem.free.items():
        rows, columns = extent(shape, sizes)
        grids[name] = [
            [_symbol(name, i, j, shape.symmetric) for j in range(columns)] for i in range(rows)
        ]
    ring = ZZ[tuple(dict.fromkeys(s for grid in grids.values() for row in grid for s in row))]
    free = {
        name: Exact(DomainMatrix.from_list_sympy(len(g), len(g[0]), g).convert_to(ring), ring.one)
        for name, g in grids.items()
    }
    with _clear_errors():
        evaluation = Evaluation(problem, sizes, Budget(_SECONDS), ring)
        evaluation.assign(free)
        difference = evaluation.difference(*problem.sides)
    return {name: ImmutableMatrix(grid) for name, grid in grids.items()}, difference.to_sympy()


def _symbol(name: str, i: int, j: int, symmetric: bool) -> Symbol:
    if symmetric:
        i, j = sorted((i, j))
    return Symbol(f"{name}_{i + 1}{j + 1}")
