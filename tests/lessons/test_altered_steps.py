"""A false "proved" is the worst fault. Every claim is altered, and the prover gets no help from
the trials, which here only tell which alterations are false."""

import random

import pytest

from lessons import course
from rid_core import InputError
from rid_core.symbolic.problem.problem import read_problem
from rid_core.symbolic.prove.prover import prove
from rid_core.symbolic.refute.trials import find_failure


def alterations(sides):
    """By kind, the formulas that differ from this one in one place."""
    found = {"sign": [], "inverse": [], "order": [], "transpose": [], "double": []}
    for side in sides:
        for node in side.walk():

            def put(kind, text, node=node):
                found[kind].append(
                    f"{node.source[: node.span[0]]}{text}{node.source[node.span[1] :]}"
                )

            parts = [f"({arg.text})" for arg in node.args]
            if node.kind == "sum":
                for i in range(len(parts)):
                    put("sign", "+".join([*parts[:i], "-" + parts[i], *parts[i + 1 :]]))
            if node.kind in ("inverse", "transpose"):
                put(node.kind, parts[0])
            if node.kind == "quotient":
                put("inverse", "*".join(parts))
            if node.kind == "product":
                for i in range(len(parts) - 1):
                    put("order", "*".join([*parts[:i], parts[i + 1], parts[i], *parts[i + 2 :]]))
            if node.kind == "name":
                put("double", f"(2*{node.text})")
    return found


def false_problems(step, formulas):
    for formula in formulas:
        try:
            problem = read_problem(formula, step.shapes, step.given)
            if find_failure(problem):
                yield problem
        except InputError:
            continue


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_step_made_false_is_never_proved(slug):
    for step in course.lesson(slug).steps:
        if step.kind != "claim":
            continue
        tried = 0
        for formulas in alterations(step.problem.sides).values():
            random.Random(0).shuffle(formulas)
            if problem := next(false_problems(step, formulas), None):
                assert not prove(problem, seconds=0.1), problem.sides[0].source
                tried += 1
        assert tried, f"no alteration makes {step.formula} false"
