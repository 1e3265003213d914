"""Answers written without sight of the solutions. They are model-written and model-labelled.

Each ``[[answer]]`` has its ``exercise``, its ``response`` and whether it is ``right``. A right
answer that the marking does not accept has the reason in ``not_accepted``.
"""

import tomllib
from pathlib import Path

import pytest

from pages.answers import answer

SETS = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))["answer"]
    for path in sorted(Path(__file__).with_name("fresh_answers").glob("*.toml"))
}
EVERY = {f"{name}-{i}": each for name, found in SETS.items() for i, each in enumerate(found, 1)}


@pytest.mark.parametrize("given", EVERY.values(), ids=EVERY)
def test_an_answer_gets_the_mark_of_its_label(given):
    slug, name = given["exercise"].split("/")
    mark = answer({"ask": "mark", "lesson": slug, "exercise": name, "response": given["response"]})
    assert mark["right"] == (given["right"] and "not_accepted" not in given), mark["html"]


@pytest.mark.parametrize("kind", sorted({name.partition("-")[0] for name in SETS}))
def test_at_least_95_in_100_right_answers_are_accepted(kind):
    right = [each for name, each in EVERY.items() if name.startswith(kind) and each["right"]]
    assert sum("not_accepted" in each for each in right) <= 0.05 * len(right)
