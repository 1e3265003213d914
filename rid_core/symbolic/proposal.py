"""A guess at the shapes in a formula, from how its parts fit and from the course's notation."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, combinations, islice, product

from ..errors import InputError
from .limits import MAX_NAMES, Budget, OutOfWorkError
from .names import GREEK, stem
from .parsing import parse
from .problem import declared_names, defined_names, given_texts, infer, sort_given
from .shapes import ONE, Pair, Unknown, read_shape

_VECTORS = {"phi", "theta", "psi", "Y", *"bdfgpqruvwxz"}
_SCALARS = {"N", "R_2", *"acehijklmnosty", *(name for name in GREEK if name.islower())} - _VECTORS
_SYMMETRIC = {"P", "R", "W", "Sigma"}
_SECONDS = 0.3


def propose_shapes(
    formula: str | list[str], given: Iterable[str] = (), declared: Mapping[str, str] | None = None
) -> dict[str, str]:
    """The most general shapes that make a formula (or several) fit, for every name in it.

    The course's letters keep their meaning where they can: φ and θ are columns, P, R and W are
    symmetric, and the other small Greek letters are scalars. Shapes in ``declared`` are kept.
    """
    formulas = formula if isinstance(formula, list) else [formula]
    return proposal(formulas, given, declared or {})[0]


def proposal(
    formulas: list[str], given: Iterable[str], declared: Mapping[str, str]
) -> tuple[dict[str, str], bool]:
    """The shapes, and whether they fit."""
    texts, spelling, kept = given_texts(given), declared_names(declared), dict(declared)
    known = {*spelling, *defined_names(texts)}
    equations = [parse(text, known, guess=True) for text in formulas]
    definitions, conditions = sort_given([parse(text, known, guess=True) for text in texts])
    roots = [*chain(*equations), *definitions.values(), *chain(*conditions)]
    used = list(dict.fromkeys(name for root in roots for name in root.names()))
    if len(used) > MAX_NAMES:
        raise InputError(f"There are {len(used)} names, and the limit is {MAX_NAMES}.")
    blocks = any(node.kind == "block" for root in roots for node in root.walk())
    fixed = {name: read_shape(text, kept[text], entries=blocks) for name, text in spelling.items()}
    open_names = [name for name in used if name not in fixed and name not in definitions]

    # Anything fits if all is scalar, and false identities then turn true. So a name is shrunk to a
    # scalar only as a last resort, and never if it was written with a transpose.
    nodes = (node for root in roots for node in root.walk() if node.kind == "transpose")
    transposed = {node.args[0].bare.value for node in nodes} & set(open_names)
    transposed = {name for name in transposed if _roles(name, used) != ["scalar"]}
    budget, last_resort = Budget(_SECONDS), None
    for roles in islice(_role_choices(open_names, used, transposed), 300):
        pairs: dict[str, Pair] = {name: _pair(role) for name, role in roles.items()}
        pairs |= {name: (shape.rows, shape.columns) for name, shape in fixed.items()}
        try:
            budget.spend(500)
            shapes, _ = infer(pairs, definitions, [*conditions, *equations]).finish()
        except InputError:
            continue
        except OutOfWorkError:
            break
        found = kept | {
            name: str(replace(shapes[name], symmetric=role == "symmetric"))
            for name, role in roles.items()
        }
        shrunk = {name for name, role in roles.items() if role != "scalar" and shapes[name].scalar}
        if not shrunk:
            return found, True
        if last_resort is None and not shrunk & transposed:
            last_resort = found
    if last_resort is not None:
        return last_resort, True
    # Nothing fits. With the usual shapes, the check itself will point at the misfit.
    usual = {"scalar": "scalar", "column": "n x 1", "symmetric": "n x n symmetric"}
    return kept | {name: usual.get(_roles(name, used)[0], "n x n") for name in open_names}, False


def _roles(name: str, others: list[str]) -> list[str]:
    """What a name may be, the likeliest first. The course's own letters have one meaning."""
    letter, stems = stem(name), set(map(stem, others))
    if letter in ("phi", "theta") or (letter == "K" and "phi" in stems):
        return ["column"]
    if name == "R_2" or letter in ("lambda", "gamma", "alpha", "sigma"):
        return ["scalar"]
    if letter in _SYMMETRIC or (letter in "QS" and {"R", "B"} <= stems):
        return ["symmetric", "matrix"]
    if letter in _SCALARS:
        return ["scalar", "column", "matrix"]
    return ["column", "scalar", "matrix"] if letter in _VECTORS else ["matrix"]


def _role_choices(
    names: list[str], used: list[str], no_scalars: set[str]
) -> Iterator[dict[str, str]]:
    """Every assignment of roles, those with the fewest unusual ones first."""
    roles = {
        name: [role for role in _roles(name, used) if role != "scalar" or name not in no_scalars]
        for name in names
    }
    usual = {name: options[0] for name, options in roles.items()}
    flexible = [name for name in names if len(roles[name]) > 1]
    for count in range(len(flexible) + 1):
        for chosen in combinations(flexible, count):
            for others in product(*(roles[name][1:] for name in chosen)):
                yield usual | dict(zip(chosen, others, strict=True))


def _pair(role: str) -> Pair:
    rows = (Unknown(),)
    pairs: dict[str, Pair] = {
        "scalar": (ONE, ONE),
        "column": (rows, ONE),
        "symmetric": (rows, rows),
        "matrix": (rows, (Unknown(),)),
    }
    return pairs[role]
