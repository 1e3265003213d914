"""The formulas on a lesson's page, run as a rule, give the trace of the estimator in its lab."""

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
WITHOUT_A_RULE = {
    "least-squares": "It fits all samples at once.",
    "constrained": "It fits all samples at once.",
    "experiment-design": "It fits all samples at once.",
    "inversion-lemma": "It is about an identity, and estimates nothing.",
    "block-inverse": "It is about an identity, and estimates nothing.",
    "prediction-error": "RPEM tests its filter's stability after each step, which a rule cannot.",
    "closed-loop": "It is about the data, and has no update of its own.",
    "lqr": "Its recursion runs backwards in time, on no samples.",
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
    assert (found and not found.state) or slug == "instrumental-variables"
    assert not (found and found.state)
    assert not race(own.text).view(**own.race).warning


def test_the_rule_of_coloured_noise_gives_the_whole_trace_of_els():
    """The rule takes the past before the first sample as zero, so ELS gets one sample of zeros."""
    own, u = course.lesson("coloured-noise").rule, PHI[:, 0]
    y = rid.Model(a=[-0.8], b=[1], c=[0.7]).simulate(u, noise=0.5, seed=0)
    ours = rid.Rule(own.text).run(y=y, u=u, keep_p=True)
    theirs = rid.ELS(na=1, nb=1, nc=1, p0=100).run(y=np.r_[0, y], u=np.r_[0, u], keep_p=True)
    for part in ("theta", "error", "gain", "P"):
        assert_allclose(getattr(ours, part), getattr(theirs, part)[1:], atol=1e-9)
    ours, rls, _ = race(own.text).view(**own.race).facts["scores"]
    assert ours.final < rls.final / 1.5


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_lesson_has_a_rule_that_is_tested_or_a_reason_to_have_none(slug):
    has_a_rule = course.lesson(slug).rule is not None
    assert (slug in (*ESTIMATORS, "coloured-noise")) == has_a_rule
    assert (slug in WITHOUT_A_RULE) != has_a_rule
