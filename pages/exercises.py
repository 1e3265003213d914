"""A lesson's exercises. Marking one reruns this fragment and nothing else."""

import logging
from collections.abc import Mapping
from typing import Any

import streamlit as st

from lessons.kit.exercises import Predict, Tune, Write
from lessons.kit.lesson import Lesson

from . import component
from .answers import article, verdicts
from .answers.markup import render
from .server import workers


@st.fragment
def show(lesson: Lesson) -> None:
    key = f"exercises-{lesson.slug}"
    mark = answer(lesson, component.request(key))
    component.mount("exercises", key, html=article.exercises(lesson), mark=mark, later=True)


def answer(lesson: Lesson, request: Mapping[str, Any]) -> dict[str, Any] | None:
    exercise = lesson.exercises.get(str(request.get("exercise")))
    if exercise is None:
        return None
    task = lesson.slug, exercise.id, request.get("response")
    try:
        if isinstance(exercise, Write):
            return workers.ALGEBRA.call(verdicts.marked, *task, bool(request.get("preview")))
        if isinstance(exercise, Tune | Predict):
            return workers.LABS.call(verdicts.marked, *task)
        return verdicts.marked(*task)
    except Exception:
        logging.getLogger(__name__).exception("The exercise %s/%s failed", *task[:2])
        return {"exercise": exercise.id, "right": False, "html": render("failure.html")}
