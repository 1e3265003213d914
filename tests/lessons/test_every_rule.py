"""The formulas on a lesson's page, run as a rule, give the trace of the estimator in its lab."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rid_core as rid
from lessons import course
from lessons.tools.workshop.lab import race
from rid_core.rules.recognising.recognising import recognise

RANDOM = np.random.default_rng(3)
PHI = np.cumsum(RANDOM.normal(size=(200, 3)), axis=0) / 5 + RANDOM.normal(size=(200, 3))
Y = PHI @ [1, -2, 0.5] + RANDOM.normal(size=200)
ESTIMATORS = {
    "recursive-mean": rid.SquareRootRLS(p0=np.inf),
    "rls": rid.RLS(p0=100),
    "forgetting": rid.RLS(forgetting=0.95, p0=100),
    "dynamic-models": rid.RLS(p0=100),
    "weighted-least-squares": rid.Kalman(drift=0, noise_variance=0.3**2, p0=100),
    "kalman": rid.Kalman(drift=1e-4, noise_variance=0.1, p0=100),
    "battery": rid.Kalman(drift=1e-5, noise_variance=0.1, p0=100),
    "projection": rid.Projection(gamma=0.5, alpha=0.1),
    "gradient": rid.LMS(gamma=0.02),
    "noise-cancelling": rid.Projection(gamma=0.2, alpha=0.1),
    "instrumental-variables": rid.RIV(p0=100),
    "self-tuning": rid.RLS(forgetting=0.95, p0=100),
    "round-off": rid.JosephRLS(p0=100),
}


@pytest.mark.parametrize("slug", ESTIMATORS)
def test_the_marked_update_gives_the_estimators_whole_trace(slug):
    own, estimator = course.lesson(slug).rule, ESTIMATORS[slug]
    phi = np.ones((200, 1)) if slug == "recursive-mean" else PHI
    earlier = [np.r_[np.zeros((1, 3)), PHI[:-1]]] * isinstance(estimator, rid.RIV)
    keep = "P(t)" in own.text
    ours = rid.Rule(own.text).run(phi, Y, keep_p=keep)
    theirs = estimator.run(phi, Y, *earlier, keep_p=keep)
    assert_allclose(ours.theta, theirs.theta, atol=1e-8)
    for part in ("error", "gain", *["P"] * keep):
        assert_allclose(getattr(ours, part)[1:], getattr(theirs, part)[1:], atol=1e-8)
    found = recognise(rid.Rule(own.text))
    assert (found and not found.state) or slug in ("recursive-mean", "instrumental-variables")
    assert not (found and found.state)
    assert not race(own.text).view(**own.race).warning


def test_every_lesson_has_a_rule_or_a_reason_in_the_docs():
    docs = (Path(__file__).parents[2] / "docs/rules.md").read_text(encoding="utf-8")
    reasons = docs.partition("## Lessons with no rule")[2]
    for slug in course.SLUGS:
        has = course.lesson(slug).rule is not None
        assert has == (slug in ESTIMATORS) == (f"`{slug}`" not in reasons), slug
