"""The widgets that choose a file and say how to read it."""

from typing import Any

import streamlit as st

from lessons import datasets
from rid_core.tables.limits import MAX_MEGABYTES

from . import component
from .answers.tables import DECIMALS, SEPARATORS, Source
from .server.desks import Desk

_ENCODINGS = [
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp850",
    "mac-roman",
    "cp932",
    "gb18030",
]


def choose(desk: Desk) -> Source:
    """All three widgets keep what they hold. The one that was changed last counts."""
    state = st.session_state

    def changed(name: str) -> None:
        state.source = name
        if name == "upload" or (name == "paste" and state.paste):
            state.example = None

    if "example" not in state:
        linked = st.query_params.get("table")
        state.example = linked if linked in datasets.ALL else datasets.GAS_FURNACE.name
    if desk.upload and state.get("uploaded") != (sent := component.request("upload").get("id")):
        state.uploaded = sent
        changed("upload")
    left, middle, right = st.columns([5, 4, 3])
    pasted = middle.text_area(
        "Or paste columns", key="paste", height=68, on_change=changed, args=("paste",)
    )
    example = right.selectbox(
        "Or pick an example",
        list(datasets.ALL),
        index=None,
        format_func=lambda name: datasets.ALL[name].title,
        key="example",
        on_change=changed,
        args=("example",),
    )
    sources = {"upload": desk.upload} if desk.upload else {}
    if pasted.strip():
        sources["paste"] = Source("paste", "pasted.txt", (pasted.encode(errors="replace"),))
    sources["example"] = Source.shipped(datasets.ALL[example or datasets.GAS_FURNACE.name])
    source = sources.get(state.get("source", "example")) or next(iter(sources.values()))
    with left:
        component.mount(
            "upload",
            "upload",
            path=f"rid/your-data/{desk.token}",
            megabytes=MAX_MEGABYTES,
            name=desk.upload and desk.upload.filename,
            in_use=source is desk.upload,
        )
    return source


def overrides(source: Source) -> dict[str, Any]:
    """Keywords for ``read_table``. What is left empty is detected."""

    def auto(name: str) -> dict[str, Any]:
        return {"key": f"{name}-{source.key}", "placeholder": "detect"}

    found = {
        "encoding": st.selectbox(
            "Encoding", _ENCODINGS, None, accept_new_options=True, **auto("encoding")
        ),
        "separator": st.selectbox(
            "Separator", list(SEPARATORS), None, SEPARATORS.__getitem__, **auto("separator")
        ),
        "decimal": st.selectbox(
            "Decimal mark", list(DECIMALS), None, DECIMALS.__getitem__, **auto("decimal")
        ),
        "header": st.number_input("Header row (0: none)", 0, 2000, None, **auto("header")),
        "skip": st.number_input("Rows skipped", 0, 2000, None, **auto("skip")),
        "missing": st.text_input(
            "Missing values", key=f"missing-{source.key}", placeholder="ERR -999"
        ).split()
        or None,
        "sheet": st.session_state.get(f"sheet-{source.key}"),
    }
    return {name: value for name, value in found.items() if value is not None}


def offer_sheets(source: Source, sheets: list[str]) -> None:
    """Their names are known only once the file has been read, so this widget comes later."""
    if len(sheets) > 1:
        st.selectbox("Sheet", sheets, None, key=f"sheet-{source.key}", placeholder="detect")
