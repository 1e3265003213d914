"""The page of letters."""

from importlib.resources import files

import streamlit as st

from . import component
from .answers.markup import markdown


def show() -> None:
    text = (files("lessons.tools") / "notation.md").read_text(encoding="utf-8")
    with st.container(key="reference"):
        component.mount("article", "notation", html=markdown(text))
