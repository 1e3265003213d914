"""Each lesson says what a student should be able to do, and its exercises test that."""

import pytest

from lessons import course

CORE = course.PARTS["The core path"]
EXAM_KINDS = {"regression", "derive", "code", "choice", "identify"}
every_lesson = pytest.mark.parametrize("slug", course.SLUGS)


@every_lesson
def test_a_lesson_has_three_or_four_goals_and_each_points_at_a_heading(slug):
    lesson = course.lesson(slug)
    assert 3 <= len(lesson.goals) <= 4
    assert {goal.section for goal in lesson.goals} <= set(lesson.sections)


@every_lesson
def test_each_exercise_belongs_to_exactly_one_goal(slug):
    lesson = course.lesson(slug)
    listed = [name for goal in lesson.goals for name in goal.exercises]
    assert sorted(listed) == sorted(lesson.exercise_kinds)


@every_lesson
def test_each_goal_can_be_practised_without_the_lab(slug):
    lesson = course.lesson(slug)
    without_lab = {name for name, kind in lesson.exercise_kinds.items() if kind != "tune"}
    assert [goal.text for goal in lesson.goals if without_lab.isdisjoint(goal.exercises)] == []


@every_lesson
def test_a_core_lesson_has_three_exam_problems_and_any_other_lesson_has_one(slug):
    kinds = course.lesson(slug).exercise_kinds.values()
    assert sum(kind in EXAM_KINDS for kind in kinds) >= (3 if slug in CORE else 1)


def test_the_core_path_has_every_kind_of_exam_problem():
    kinds = {kind for slug in CORE for kind in course.lesson(slug).exercise_kinds.values()}
    assert EXAM_KINDS | {"parts"} <= kinds


def test_no_two_goals_of_the_course_have_the_same_words():
    texts = [goal.text for slug in course.SLUGS for goal in course.lesson(slug).goals]
    assert len(set(texts)) == len(texts)
