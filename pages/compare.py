"""The page on which any methods run on the same data."""

from functools import cache

import streamlit as st

from lessons.tools.compare import PRESETS

from . import component, lab
from .answers.markup import render


@cache
def _opening() -> str:
    return render("compare.html", presets=PRESETS.values())


def show() -> None:
    with st.container(key="bench"):
        component.mount("article", "opening-compare", html=_opening())
        lab.show("compare")
