"""A formula with something put in for its names: numbers, or a symbol for every entry."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike
from sympy import ZZ, ImmutableMatrix, Symbol
from sympy.polys.matrices import DomainMatrix

from .._validation import Array, numbers
from ..errors import InputError
from .exact import Evaluation, Exact, SingularError, Sizes, extent
from .limits import Budget, OutOfWorkError
from .problem import read_problem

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
    sizes = {f"n{size}": size for array in arrays.values() for size in array.shape}
    shapes = {
        name: " x ".join("1" if size == 1 else f"n{size}" for size in array.shape)
        for name, array in arrays.items()
    }
    problem = read_problem(expression, shapes)
    sizes = dict.fromkeys(problem.sizes(), 1) | sizes  # an I among numbers is 1
    free = {
        name: Exact.of([list(map(Fraction, row)) for row in arrays[problem.label(name)]])
        for name in problem.free
    }
    with _clear_errors():
        evaluation = Evaluation(problem, sizes, Budget(_SECONDS))
        evaluation.assign(free)
        result = evaluation.value(problem.sides[-1])
    return np.array(result.fractions(), float).reshape(result.top.shape)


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
