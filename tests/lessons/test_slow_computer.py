"""The checker's budgets are in seconds. A lesson must read the same where they buy little work."""

from itertools import count

import pytest

from lessons.kit.exercises import Slip
from lessons.kit.lesson import Lesson
from rid_core import InputError
from rid_core.symbolic.syntax import limits
from rid_core.symbolic.verdicts import judge


@pytest.fixture(autouse=True)
def slow_clock(monkeypatch):
    """Each look at the clock finds 20 ms gone, where half a millisecond is usual."""
    looks = count()
    monkeypatch.setattr(limits, "_clock", lambda: next(looks) * 0.02)


def test_the_costliest_steps_keep_their_ticks_and_a_visitor_keeps_the_short_budget():
    claims = [step for step in Lesson("round-off").steps if step.kind == "claim"]
    assert {step.verdict.status for step in claims} == {"proved"}
    (givens,) = (step for step in claims if step.formula.startswith("G'*G"))
    with pytest.raises(InputError, match="more work than one check is allowed"):
        judge(givens.problem)


@pytest.mark.parametrize("slug", ["inversion-lemma", "block-inverse", "rls"])
def test_a_slip_still_has_exactly_one_false_line(slug):
    slips = [each for each in Lesson(slug).exercises.values() if isinstance(each, Slip)]
    assert slips
    for slip in slips:
        assert sum(slip.mark(i).right for i in range(len(slip.lines))) == 1
