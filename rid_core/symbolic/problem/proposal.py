"""A guess at the shapes in a formula, from how its parts fit and from the course's notation.

If every name were a scalar, any formula would fit, and false identities such as AB = BA would be
true. So a matrix is never made smaller just to make a formula fit: the misfit is reported instead.
The exception is a single matrix among scalars, as in P/(1 + P). It may be taken as a scalar,
because there is no second matrix with which it could fail to commute.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, product
from typing import Literal

from ...errors import InputError
from ..syntax.limits import MAX_NAMES, Budget, OutOfWorkError
from ..syntax.names import GREEK, Name, is_letter
from ..syntax.parsing import Reader
from ..syntax.tree import Equation
from .declarations import declared_names, read_shapes
from .draft import Draft, draft_of, given_texts
from .shapes import ONE, Shape
from .unification import Pair, Unknown, is_one, pair_of, resolved, was_pressed

Role = Literal["scalar", "column", "symmetric", "matrix"]
VECTORS = {"phi", "theta", "psi", "Y", *"bdfgpqruvwxz"}
_SCALARS = {"N", *"acehijklmnosty", *(name for name in GREEK if name.islower())} - VECTORS
_SYMMETRIC = {"P", "R", "W", "Sigma"}
_GAINS = {"K", "L", "H", "C"}
"""Beside P or φ, these may be a column or a row."""
_USUAL = {"scalar": "scalar", "column": "n x 1", "symmetric": "n x n symmetric", "matrix": "n x n"}
_ARITHMETIC = (
    "name",
    "number",
    "sum",
    "negative",
    "product",
    "quotient",
    "power",
    "inverse",
    "group",
)
_SECONDS = 0.3
_MOST_FORMULAS = 1000


def propose_shapes(
    formula: str | list[str], given: Iterable[str] = (), declared: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Guess the most general shapes that make a formula fit together.

    A capital letter is a matrix, and φ and θ are columns. P, R and W are symmetric where they can
    be, and small Greek letters such as λ and γ are scalars.

    Parameters
    ----------
    formula : str or list of str
        One formula, or several that share their names.
    given : iterable of str, optional
        Definitions and other equations, as for ``check``.
    declared : mapping of str to str, optional
        Shapes that are already known. They are kept.

    Returns
    -------
    dict of str to str
        A shape for each name, in the form that ``check`` takes.

    Raises
    ------
    InputError
        If a formula cannot be read.

    See Also
    --------
    check

    Examples
    --------
    >>> from rid_core.symbolic import propose_shapes
    >>> shapes = propose_shapes("P*phi/(lambda + phi'*P*phi)")
    >>> shapes["P"], shapes["phi"], shapes["lambda"]
    ('n x n symmetric', 'n x 1', 'scalar')
    """
    formulas, texts = formula if isinstance(formula, list) else [formula], given_texts(given)
    if len(formulas) > _MOST_FORMULAS:
        raise InputError(f"There are {len(formulas)} formulas, and the limit is {_MOST_FORMULAS}.")
    reader = Reader(formulas, texts, declared_names(declared or {}))
    equations = [reader.read(text) for text in formulas]
    return propose(equations, [reader.read(text) for text in texts], declared or {}).shapes


@dataclass(frozen=True)
class Proposal:
    shapes: dict[str, str]
    """By label, the declared ones included."""
    roles: dict[str, Role]
    """By key, for the names that were guessed."""
    fits: bool


def propose(
    equations: Sequence[Equation], given: Sequence[Equation], declared: Mapping[str, str]
) -> Proposal:
    draft = draft_of(tuple(chain(*equations)), given)
    if len(draft.named) > MAX_NAMES:
        raise InputError(f"There are {len(draft.named)} names, and the limit is {MAX_NAMES}.")
    sides = iter(draft.sides)
    if "E" in draft.named.keys() - draft.definitions.keys() - set(declared) and any(
        "random" in str(shape) for shape in declared.values()
    ):
        raise InputError(
            "For an expectation, put square brackets after E. For a matrix E, give its shape."
        )
    guess = _Guess(draft, [tuple(islice(sides, len(each))) for each in equations], declared)
    budget, best = Budget(_SECONDS), None
    with suppress(OutOfWorkError):
        for roles in islice(guess.choices(), 300):
            budget.spend(500)
            shapes = guess.shapes(roles, shared=True) or guess.shapes(roles, shared=False)
            if shapes is not None:
                thinned = any(shapes[key].thin for key in guess.capitals)
                best = (roles, shapes) if best is None or not thinned else best
                if not thinned:
                    break
    # If nothing fits, the check itself will point at the misfit of the usual shapes.
    roles = best[0] if best else {key: options[0] for key, options in guess.options.items()}
    texts = {key: str(best[1][key]) if best else _USUAL[role] for key, role in roles.items()}
    labelled = {draft.named[key].label: text for key, text in texts.items()}
    return Proposal(dict(declared) | guess.inherited | labelled, roles, best is not None)


def is_unusual(name: Name, role: Role) -> bool:
    """Whether a guess departs from what the letter nearly always is."""
    capital = name.stem.isupper() and name.label not in ("N", "R_2")
    small = name.stem in VECTORS | _SCALARS and name.stem.islower()
    return (role == "scalar" and (capital or name.stem in VECTORS)) or (role == "matrix" and small)


def pair_for(role: Role) -> Pair:
    rows = (Unknown(),)
    pairs: dict[Role, Pair] = {
        "scalar": (ONE, ONE),
        "column": (rows, ONE),
        "symmetric": (rows, rows),
        "matrix": (rows, (Unknown(),)),
    }
    return pairs[role]


class _Guess:
    def __init__(
        self, draft: Draft, equations: list[Equation], declared: Mapping[str, str]
    ) -> None:
        self._draft, self._equations = draft, equations
        self._fixed = read_shapes(draft, declared)
        stated = declared_names(declared)
        self.inherited = {
            draft.named[key].label: str(shape)
            for key, shape in self._fixed.items()
            if key not in stated
        }
        self._stems = {name.stem for name in draft.named.values()}
        nodes = list(draft.nodes())
        self._transposed = {node.args[0].bare.value for node in nodes if node.kind == "transpose"}
        self._measured = {
            node.args[0].bare.value for node in nodes if node.kind == "norm" and node.value != "F"
        }
        capitals = any(stem[0].isupper() and stem != "N" for stem in self._stems)
        powers = any(node.kind == "power" for node in nodes)
        self._arithmetic = powers and not (capitals or self._transposed or self._measured)
        open_names = (
            key for key in draft.named if key not in self._fixed and key not in draft.definitions
        )
        self.options = {key: self._roles(draft.named[key]) for key in open_names}
        wide = [key for key, roles in self.options.items() if roles[0] != "scalar"]
        alone = len(wide) == 1 and all(shape.scalar for shape in self._fixed.values())
        if (
            alone
            and all(node.kind in _ARITHMETIC for node in nodes)
            and "matrix" in self.options[wide[0]]
        ):
            self.options[wide[0]] = list(dict.fromkeys([*self.options[wide[0]], "scalar"]))
        self.capitals = [
            key
            for key, roles in self.options.items()
            if roles[0] in ("matrix", "symmetric")
            and is_letter(draft.named[key].stem)
            and key not in self._results()
        ]

    def _results(self) -> set[str]:
        """Names that only ever stand alone on a side, as V in V = e'e. They take what they get."""
        alone = {side for sides in self._equations for side in sides if side.kind == "name"}
        within = {
            node.value for node in self._draft.nodes() if node.kind == "name" and node not in alone
        }
        return {side.value for side in alone} - within

    def _roles(self, name: Name) -> list[Role]:
        """What a name may be, the likeliest first. The course's own letters have one meaning."""
        letter, stems = name.stem, self._stems
        if letter in ("phi", "theta") or (letter == "K" and "phi" in stems):
            return ["column", "scalar"] if self._arithmetic else ["column"]
        if (name.label == "R_2" and stems != {"R"}) or letter in (
            "lambda",
            "gamma",
            "alpha",
            "sigma",
        ):
            return ["scalar"]
        roles: list[Role] = ["matrix"]
        if letter in _SYMMETRIC or (letter in ("Q", "S") and {"R", "B"} <= stems):
            roles = ["symmetric", "matrix"]
        elif letter in _SCALARS and not (letter == "N" and "M" in stems):
            roles = ["scalar", "column", "matrix"]
        elif letter in VECTORS:
            roles = ["column", "scalar", "matrix"] if letter.islower() else ["column", "matrix"]
        elif not is_letter(letter):
            roles = ["matrix", "scalar"]
        vector = name.key in self._transposed | self._measured
        return [role for role in roles if role != "scalar" or not vector]

    def _timed(self, key: str) -> str:
        """What P(k) and P(k-1) share, and A_1 and A_2 do not."""
        name = self._draft.named[key]
        timed = (
            name.plain.key if name.bracketed or name.sign or name.letters & set("tknij") else key
        )
        return timed if self.options.get(timed, self.options[key]) == self.options[key] else key

    def choices(self) -> Iterator[dict[str, Role]]:
        """Every assignment of roles, those with the fewest unusual ones first."""
        letters = {key: self._timed(key) for key in self.options}
        options: dict[str, list[Role]] = {}
        for key, letter in letters.items():
            common = [role for role in self.options[key] if role in options.get(letter, [role])]
            options[letter] = common
        usual = {letter: roles[0] for letter, roles in options.items()}
        flexible = [letter for letter, roles in options.items() if len(roles) > 1]
        for count in range(len(flexible) + 1):
            for chosen in combinations(flexible, count):
                for others in product(*(options[letter][1:] for letter in chosen)):
                    roles = usual | dict(zip(chosen, others, strict=True))
                    yield {key: roles[letter] for key, letter in letters.items()}

    def shapes(self, roles: dict[str, Role], *, shared: bool) -> dict[str, Shape] | None:
        """None unless the formulas fit with nothing shrunk. ``shared`` gives a letter one size."""
        letters = {key: self._timed(key) if shared else key for key in roles}
        if not shared and len(set(map(self._timed, roles))) == len(roles):
            return None
        own = {letters[key]: pair_for(role) for key, role in roles.items()}
        pairs = {key: own[letter] for key, letter in letters.items()}
        pairs |= {key: pair_of(shape) for key, shape in self._fixed.items()}
        try:
            inference = self._draft.infer(pairs, self._equations)
            self._name_the_samples(pairs)
            found, _ = inference.finish(avoid=self._draft.named.keys() - {"n"})
        except InputError:
            return None
        for key, role in roles.items():
            if role != "scalar" and found[key].scalar and key not in self._results():
                return None
            gain = self._draft.named[key].stem in _GAINS and self._stems & {"P", "phi"}
            if key in self.capitals and not gain and any(map(was_pressed, pairs[key])):
                return None
        return {
            key: replace(found[key], symmetric=role == "symmetric" and not found[key].scalar)
            for key, role in roles.items()
        }

    def _name_the_samples(self, pairs: dict[str, Pair]) -> None:
        """Φ has N rows, unless the formula says otherwise."""
        if "Phi" in pairs and not any(
            "N" in resolved(side) for pair in pairs.values() for side in pair
        ):
            rows, columns = map(resolved, pairs["Phi"])
            if (
                len(rows) == 1
                and isinstance(rows[0], Unknown)
                and rows != columns
                and not is_one(columns)
            ):
                rows[0].bound = ("N",)
