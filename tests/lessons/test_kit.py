"""Edited points and search."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lessons.kit import EDITS, edited
from pages.answers import answer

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
