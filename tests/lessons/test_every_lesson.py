import re
from pathlib import Path

import pytest

from lessons import course

pytestmark = pytest.mark.parametrize("slug", course.SLUGS)


def test_every_claim_is_proved(slug):
    claims = [step for step in course.lesson(slug).steps if step.kind == "claim"]
    assert claims
    assert [step.formula for step in claims if step.verdict.status != "proved"] == []


def test_only_claims_get_a_verdict_and_every_step_says_why(slug):
    for step in course.lesson(slug).steps:
        assert (step.verdict is not None) == (step.kind == "claim")
        assert step.why.strip()
        assert step.latex or step.kind == "argue"


def test_the_text_shows_each_derivation_once_and_in_order(slug):
    lesson = course.lesson(slug)
    shown = re.findall(r"^::: derivation (\S+)$", lesson.text("lesson.md"), re.MULTILINE)
    assert shown == list(lesson.derivations)


def test_the_lesson_has_the_usual_shape(slug):
    lesson = course.lesson(slug)
    assert len(lesson.summary) == 3
    assert 2 <= len(lesson.presets) <= 4
    assert any(preset.breaks for preset in lesson.presets.values())
    assert lesson.question.endswith("?")


def test_each_preset_changes_the_lab_and_has_a_test(slug):
    lesson = course.lesson(slug)
    tests = Path(__file__).with_name(f"test_{lesson.folder.name}.py").read_text(encoding="utf-8")
    for name, preset in lesson.presets.items():
        assert lesson.lab.settings(**preset.settings) != lesson.lab.settings()
        assert f'preset("{name}"' in tests
    assert "snippet[" in tests
    assert ".evaluate(" in tests
