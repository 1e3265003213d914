"""What a derivation may assume, and the checker's problem for any sides under those assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rid_core.symbolic.toolkit import (
    Draft,
    Equation,
    Name,
    Node,
    Problem,
    Reader,
    declared_names,
    draft_of,
    parse,
    reached,
    shaped,
)


class Givens:
    def __init__(
        self,
        equations: Sequence[str],
        worked: Sequence[str],
        shapes: Mapping[str, str],
        optimum: Mapping[str, str],
        results: Sequence[str],
    ) -> None:
        """``worked`` are the formulas of the solution, which show what other names are in use."""
        declared = declared_names(shapes)
        reader = Reader(worked, equations, declared)
        self.equations = [reader.read(text) for text in equations]
        sides = [side for text in (*equations, *worked) for side in reader.read(text)]
        defined = draft_of(parse("0"), self.equations).definitions
        # The lesson may declare a symmetric P. Here, that would be a condition on P's definition.
        self.shapes = {text: shapes[text] for key, text in declared.items() if key not in defined}
        self.has_sums = any(side.has("series") for each in self.equations for side in each)
        self.names: dict[str, Name] = {
            node.value: node.name
            for side in sides
            for node in side.walk()
            if node.kind == "name" and node.value in side.names()
        }
        """By key."""
        self.sequences = {name.plain.key for name in self.names.values() if name.letters}
        """The letters that have a time index."""
        self.optimum: Equation = tuple(
            parse(text, self.names)[0] for pair in optimum.items() for text in pair
        )
        """The variable of a loss and its best value, or nothing."""
        first, *others = map(reader.read, results)
        self.identity: Equation = () if others or first[0].kind == "name" else (first[0], first[-1])
        """The two sides of the result, if the task is to prove them equal."""
        self.losses = {
            name.plain.key
            for key, name in self.names.items()
            if self.optimum and key in defined and self.optimum[0].value in reached([key], defined)
        }

    def knows(self, name: Name) -> bool:
        """Beside a sum, the given equations hold at every time."""
        anytime = self.has_sums and bool(name.index) and name.plain.key in self.sequences
        return name.key in self.names or (anytime and not name.sign and len(name.index) == 1)

    def draft(self, sides: Equation, *, at_optimum: bool = False) -> Draft:
        return needed(draft_of(sides, [*self.equations, *[self.optimum] * at_optimum]))

    def problem(self, sides: Equation, *, at_optimum: bool = False) -> Problem:
        return shaped(self.draft(sides, at_optimum=at_optimum), self.shapes)

    def has_loss(self, side: Node) -> bool:
        names = (node.name.plain.key for node in side.walk() if node.kind == "name")
        return side.has("gradient") or not self.losses.isdisjoint(names)

    def moves(self, side: Node) -> bool:
        """Whether the side depends on the variable of the loss."""
        return bool(self.optimum) and (self.has_loss(side) or self.optimum[0].value in side.names())

    def with_variable(self, side: Node) -> Node:
        """With the variable of the loss in the place of its best value."""
        variable, best = self.optimum
        return side.rewritten(
            lambda node: node.named(variable.name) if node.value == best.value else node
        )

    def with_constant(self, loss: Node, side: Node) -> Node:
        """The side of "loss = side + const", with the constant that fits at the optimum."""
        written = next((each[-1] for each in self.equations if each[0].value == loss.value), None)
        variable, best = self.optimum
        if not (written and self.has_loss(loss)) or variable.value not in side.names():
            raise side.error("Write out the terms that the constant stands for.")

        def at_best(whole: Node) -> Node:
            return whole.rewritten(
                lambda node: node.named(best.name) if node.value == variable.value else node
            ).wrapped("group")

        return side.made("sum", side, at_best(written), at_best(side).wrapped("negative"))


def needed(draft: Draft) -> Draft:
    """Without the definitions that nothing uses, which slow a proof and crowd a counterexample."""
    roots = [*draft.sides, *(side for pair in draft.conditions for side in pair)]
    used = reached((key for root in roots for key in root.names()), draft.definitions)
    return replace(
        draft,
        definitions={key: node for key, node in draft.definitions.items() if key in used},
        defined={key: name for key, name in draft.defined.items() if key in used},
    )
