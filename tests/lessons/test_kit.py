"""Typed numbers, edited points and search."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lessons import course
from lessons.kit import EDITS, edited
from lessons.kit.exercises.number import read_number
from pages.answers import answer
from rid_core import InputError

TYPED = {"0,25": 0.25, "1/4": 0.25, " − 1 / 4": -0.25, "2 1/2": 2.5, "-1½": -1.5, ".5": 0.5}
TYPED |= {"= 2e-3": 0.002, "０．５": 0.5, "0,125": 0.125, "1,5/3": 0.5, "+3.": 3}


@pytest.mark.parametrize("text", TYPED)
def test_a_number_is_read_as_people_write_it(text):
    assert read_number(text)[0] == pytest.approx(TYPED[text])


@pytest.mark.parametrize("text", ["1,250", "1/0", "2²", "1 2", "nan", "1e999", "1.2.3", "3 V"])
def test_a_number_with_two_readings_or_none_is_refused(text):
    with pytest.raises(InputError, match=re.escape(text)):
        read_number(text)


def test_a_lone_wrong_answer_is_traced_to_the_slip_that_gives_it():
    exercise = course.lesson("rls").exercises["by-hand"]
    n = exercise.numbers(0)
    gain = n["P"] * n["phi"] / (n["phi"] ** 2 * n["P"])  # the 1 is lost
    estimate = n["theta_hat"] + gain * (n["y"] - n["phi"] * n["theta_hat"])
    assert "K" in exercise.mark({"draw": 0, "typed": [[""], [""], [str(estimate)]]}).blamed
    mean = course.lesson("recursive-mean").exercises["by-hand"]
    typed = [[""] * line.value.size for line in mean.boxes[:-1]] + [["1234"]]
    assert "No single slip" in mean.mark({"draw": 0, "typed": typed}).message


PLACE = st.tuples(st.integers(-999, 999), st.integers(-999, 999))


@given(st.lists(st.tuples(st.none() | st.integers(0, 9), st.none() | PLACE), max_size=7))
def test_a_link_holds_any_series_of_edits(gestures):
    text, kept, added = "", {i: (i, 0) for i in range(10)}, []
    for point, place in gestures:
        text = EDITS.read(EDITS.after(text, point, place))
        if point is None:
            added += [place] * bool(place)
        else:
            kept[point] = place
    points = edited(text, np.arange(10), np.zeros(10))
    assert list(zip(points.x, points.y, strict=True)) == [*filter(None, kept.values()), *added]


@pytest.mark.parametrize(
    ("query", "slug"),
    [
        ("Woodbury", "inversion-lemma"),
        ("NLMS", "projection"),
        ("innovation", "kalman"),
        ("what is wind-up", "forgetting"),
        ("controlable", "lqr"),
        ("regularization", "rls"),
        ("P0", "rls"),
    ],
)
def test_search_finds_a_term_in_any_spelling(query, slug):
    assert (
        re.search(r'href="([\w-]+)', answer({"ask": "search", "query": query})["html"])[1] == slug
    )


def test_a_query_stays_text():
    assert "<b>" not in answer({"ask": "search", "query": "<b>$x$</b>"})["html"]
