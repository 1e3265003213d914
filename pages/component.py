"""The one Streamlit component. It hands its place to static/shell/app.js, which shows a page."""

from functools import cache
from typing import Any

import streamlit as st

from .server.assets import STATIC


@cache
def _component() -> Any:
    loader = (STATIC / "shell" / "loader.js").read_text(encoding="utf-8")
    return st.components.v2.component("rid", js=loader, isolate_styles=False)


def show(slug: str) -> None:
    # As bytes: given anything else, Streamlit imports pandas to see whether it is a table.
    _component()(key=f"page-{slug}", data=slug.encode())
