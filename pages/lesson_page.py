"""The page that shows any lesson."""

import streamlit as st

from lessons import course

from . import component, lab
from .answers import article


def show(slug: str) -> None:
    lesson = course.lesson(slug)
    # layout.css places these three by their order. The lab goes out before the proofs are checked.
    with st.container(key="lesson"):
        component.mount("article", f"opening-{slug}", html=article.opening(lesson))
        lab.show(slug)
        with st.container(key="text"):
            component.mount("article", f"article-{slug}", html=article.body(lesson), later=True)
            from . import exercises  # imports SymPy, for which the lab should not wait

            exercises.show(lesson)
            component.mount("article", f"closing-{slug}", html=article.closing(lesson))
