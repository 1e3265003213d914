"""Layout, remarks and spellings that students use in a derivation, and the slips among them."""

import tomllib
from pathlib import Path

import pytest

from lessons import course

HABITS = tomllib.loads(Path(__file__).with_name("derive_habits.toml").read_text("utf-8"))


def cases(*kinds):
    found = [
        (key, kind, line.replace(" ¶ ", "\n"))
        for key, texts in HABITS.items()
        for kind in kinds
        for line in texts.get(kind, "").splitlines()
    ]
    return pytest.mark.parametrize(("key", "kind", "text"), found)


def exercise_at(key):
    slug, name = key.split("/")
    return course.lesson(slug).exercises[name]


@cases("read", "faulty")
def test_a_habit_is_read_and_hides_no_slip(key, kind, text):
    review = exercise_at(key).follow(text + "\n").details
    assert bool(review.first("false") or review.first("unread")) == (kind == "faulty")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("lim(1/t, t -> inf) = 0", "only in symbols"),
        ("lim 1/t = 0", "only in symbols"),
        ("(the old sum) + y(t) = t θ̂(t)", "only in symbols"),
        ("θ̂(t) = θ̂(t-1) plus a correction", "only in symbols"),
        ("s = sum(y(i), i = 1..inf)", "infinite sum"),
        (r"s = \sum_{i=1}^\infty y(i)", "infinite sum"),
    ],
)
def test_what_the_checker_cannot_decide_is_not_called_false(line, reason):
    mark = exercise_at("recursive-mean/derive").mark(f"t θ̂(t) = sum(y(i), i = 1..t)\n{line}")
    assert not mark.is_try
    assert reason in str(mark.details.first("unread").error)


@cases("right", "wrong")
def test_a_derivation_with_habits_gets_its_mark(key, kind, text):
    assert exercise_at(key).mark(text).right == (kind == "right")
