"""The names that a student defines, and what they stand for."""

from dataclasses import replace

from rid_core.symbolic.toolkit import GREEK, Equation, Name, Node, substituted

from ..forms import listed
from .givens import Givens
from .notation import NOW, exercise_name

_CUSTOMS = {
    "e": "epsilon",
    "err": "epsilon",
    "y": "Y",
    "phi": "Phi",
    "Phi": "phi",
    "Lambda": "lambda",
    "l": "lambda",
    "sig": "sigma",
    "var": "v",
}
"""What a letter means that neither the exercise nor the student has defined."""
_MAX_NODES = 400
"""In a side, after its abbreviations are written out."""


def _solved(side: Node, other: Node) -> tuple[Node, Node]:
    """inv(X) = M says that X = inv(M)."""
    while side.kind in ("group", "inverse", "transpose"):
        side, other = side.args[0], other.wrapped("group").wrapped(side.kind)
    return side, other


class Abbreviations:
    """A definition may stand anywhere in the derivation, also below its first use.

    Each is replaced by its meaning before a line is checked. So a definition can add no assumption,
    and an equation for a name of the exercise is always a claim.
    """

    def __init__(self, givens: Givens) -> None:
        self._givens = givens
        self._meanings: dict[str, tuple[Name, Node]] = {}

    def define(self, sides: Equation) -> bool:
        """Note the definitions that these sides make, and say whether there are any."""
        new = [side for side in sides if self._is_new(_solved(side, side)[0])]
        meaning = next((side for side in sides if side not in new), None)
        count = len(self._meanings)
        for target, value in (_solved(side, meaning) for side in new if meaning):
            # S(t) = S(t − 1) + y(t) defines nothing, and x⁺ = Ax + Bu does.
            same = (node.name for node in value.walk() if node.name.plain == target.name.plain)
            if all(map(self._givens.knows, same)):
                self._meanings[target.value] = target.name, value
        return len(self._meanings) > count

    def _is_new(self, node: Node) -> bool:
        name, givens = node.name, self._givens
        if node.kind != "name" or givens.knows(name) or self._entry(name):
            return False
        return name.key != "t" and not (name.index and name.plain.key in givens.sequences)

    def names_a_gain(self, side: Node) -> bool:
        """A chain that ends with "= −Kx" only gives a name to the matrix before x."""
        names = [node for node in side.walk() if node.kind == "name"]
        if len(names) != 2 or any(
            n.kind not in ("name", "negative", "product") for n in side.walk()
        ):
            return False
        gain, state = names
        return gain.value in ("K", "L", "F") and self._is_new(gain) and state.value == "x"

    def written_out(self, side: Node, within: tuple[str, ...] = ()) -> Node:
        """Raises InputError for a name that has no meaning."""
        free = set(side.names())

        def meant(node: Node) -> Node:
            if node.kind != "name" or node.value not in free or self._givens.knows(node.name):
                return node
            entry = self._entry(node.name)
            if not entry or entry[0].key in within:
                return self._by_custom(node)
            name, meaning = entry
            meaning = self.written_out(meaning, (*within, name.key))
            if name.index and node.name.index and name.index != node.name.index:
                (own, *_), (wanted, *_) = name.index, node.name.index
                meaning = substituted(meaning, {own.letter: wanted + -own.offset})
            return meaning if meaning.kind == "name" else node.made("group", meaning)

        found = side.rewritten(meant)
        if sum(1 for _ in found.walk()) > _MAX_NODES:
            raise side.error("This is too long to check. Split it into smaller steps.")
        return found

    def _entry(self, name: Name) -> tuple[Name, Node] | None:
        """S(t) also defines S(t − 1). K and K(t) are one name."""
        if name.key in self._meanings:
            return self._meanings[name.key]
        for defined, meaning in self._meanings.values():
            times = [each.index[0] for each in (defined, name) if each.index]
            shifts = len(times) == 2 and all(each.letter for each in times)
            if defined.plain == name.plain and (shifts or times == [NOW]):
                return defined, meaning
        return None

    def _by_custom(self, node: Node) -> Node:
        """Many books write e for the prediction error ε, and y or φ for the matrices Y and Φ."""
        givens = self._givens
        if stem := _CUSTOMS.get(node.name.stem):
            meant = exercise_name(replace(node.name, stem=stem), givens)
            if givens.knows(meant):
                return node.named(meant)
        if node.value == "sigma_e" and "sigma" in givens.names:
            return node.named(givens.names["sigma"])
        if node.value == "t" and givens.has_sums:
            return node
        stems = (name.plain.label for name in givens.names.values())
        names = listed(list(dict.fromkeys(stems)))
        example = node.text if node.name.stem in GREEK or len(node.name.stem) == 1 else "s"
        raise node.error(
            f"{node.text} has no meaning here yet. This exercise has the letters {names}. "
            f"To use another one, define it on a line of its own: {example} = …"
        )
