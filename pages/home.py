"""The home page: the idea in one live picture, and a map of the course."""

from functools import cache
from importlib.resources import files

import streamlit as st

from lessons import course

from . import component, lab
from .answers.markup import render
from .server.assets import STATIC

ICON = STATIC / "shell" / "icon.svg"


@cache
def _texts() -> tuple[str, str]:
    welcome = (files("lessons.tools.home") / "welcome.md").read_text(encoding="utf-8")
    parts = {part: list(map(course.lesson, slugs)) for part, slugs in course.PARTS.items()}
    return (
        render("welcome.html", welcome=welcome, first=course.lesson(course.SLUGS[0])),
        render("map.html", parts=parts, slugs=course.SLUGS),
    )


def show() -> None:
    welcome, course_map = _texts()
    with st.container(key="home"):
        component.mount("article", "welcome", html=welcome)
        lab.show("home")
        component.mount("progress", "map", html=course_map)
