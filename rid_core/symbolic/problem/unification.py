"""Sizes that are still being worked out. That is how I and 0 take the size that fits."""

from ...errors import InputError
from ..syntax.limits import MAX_ROWS
from .shapes import ONE, UNSTATED, Shape


class Unknown:
    bound: "Open | None" = None
    pressed: bool = False
    """It became 1 only because a scalar or a vector was needed at that place."""


Open = tuple[str | Unknown, ...]
Pair = tuple[Open, Open]
"""Rows and columns."""
ONE_BY_ONE: Pair = ONE, ONE


def pair_of(shape: Shape) -> Pair:
    if shape.rows == UNSTATED:
        size = (Unknown(),)
        return size, size
    return shape.rows, shape.columns


def resolved(dimension: Open) -> Open:
    result: list[str | Unknown] = []
    waiting = list(reversed(dimension))
    while waiting:
        size = waiting.pop()
        if isinstance(size, Unknown) and size.bound:
            waiting += reversed(size.bound)
        else:
            result.append(size)
        if len(result) > MAX_ROWS:
            raise InputError(f"A matrix can have {MAX_ROWS} rows or columns of blocks, no more.")
    return tuple(result)


def unify(left: Open, right: Open) -> bool:
    left, right = resolved(left), resolved(right)
    if left == right:
        return True
    for single, other in ((left, right), (right, left)):
        if len(single) == 1 and isinstance(single[0], Unknown) and single[0] not in other:
            single[0].bound = other
            return True
    return len(left) == len(right) > 1 and all(
        unify((a,), (b,)) for a, b in zip(left, right, strict=True)
    )


def press(dimension: Open) -> bool:
    """Make it 1, if that can be."""
    for size in resolved(dimension):
        if isinstance(size, Unknown):
            size.pressed = True
    return unify(dimension, ONE)


def was_pressed(dimension: Open) -> bool:
    waiting = list(dimension)
    while waiting:
        if isinstance(size := waiting.pop(), Unknown):
            if size.pressed:
                return True
            waiting += size.bound or ()
    return False


def is_one(dimension: Open) -> bool:
    return resolved(dimension) == ONE


def is_scalar(pair: Pair) -> bool:
    return is_one(pair[0]) and is_one(pair[1])


def describe(pair: Pair) -> str:
    if is_scalar(pair):
        return "a scalar"
    sizes = [[s if isinstance(s, str) else "?" for s in resolved(side)] for side in pair]
    if sizes == [["?"], ["?"]]:
        return "a matrix"
    return "×".join(f"({'+'.join(side)})" if len(side) > 1 else side[0] for side in sizes)
