"""The shapes that a caller states, and the names that take their shapes from those."""

from collections.abc import Mapping

from ...errors import InputError
from ..syntax.limits import MAX_NAMES
from ..syntax.parsing import parse_name
from . import sums
from .draft import Draft
from .shapes import SCALAR, Shape, read_shape


def declared_names(shapes: Mapping[str, str]) -> dict[str, str]:
    """Key → the caller's spelling."""
    if not isinstance(shapes, Mapping):
        raise InputError('shapes must map names to shapes, such as {"A": "n x n"}.')
    if len(shapes) > MAX_NAMES:
        raise InputError(f"There are {len(shapes)} names, and the limit is {MAX_NAMES}.")
    spelling: dict[str, str] = {}
    for written in shapes:
        name = parse_name(written) if isinstance(written, str) else None
        if name is None:
            raise InputError(f"{str(written)[:40]!r} is not a name. Use one like A, phi or P(t).")
        if name.key == "I":
            raise InputError("I is the identity, of the size that fits. It takes no shape.")
        if shapes[spelling.setdefault(name.key, written)] != shapes[written]:
            raise InputError(f"{spelling[name.key]} and {written} are one name. Give it one shape.")
    return spelling


def read_shapes(draft: Draft, shapes: Mapping[str, str]) -> dict[str, Shape]:
    """By key. A name with an index has the shape of its letter, unless it has its own."""
    spelling = declared_names(shapes)
    stated = {
        key: read_shape(text, shapes[text], entries=draft.has_blocks)
        for key, text in spelling.items()
    }
    timed: dict[str, set[Shape]] = {}
    for key, text in spelling.items():
        if (name := parse_name(text)) and name.letters & set("tkNnij"):
            timed.setdefault(sums.family(name), set()).add(stated[key])
    whole = set().union(*map(sums.counts, draft.roots()))
    if draft.shows_sizes:
        whole |= {size for shape in stated.values() for size in shape.rows + shape.columns}
    inherited = dict.fromkeys(whole & draft.named.keys() - draft.definitions.keys(), SCALAR)
    for key, name in draft.named.items():
        alike = timed.get(sums.family(name), set()) if name.bracketed or name.letters else set()
        shape = stated.get(name.plain.key) or (next(iter(alike)) if len(alike) == 1 else None)
        if shape and key not in draft.definitions:
            inherited[key] = shape
    return inherited | stated
