"""The widgets that choose a file and say how to read it."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from lessons import datasets
from rid_core.tables.limits import MAX_MEGABYTES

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
SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces", "|": "vertical bar"}
DECIMALS = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Source:
    key: str
    """Stays the same while the visitor corrects one file."""
    filename: str
    content: bytes
    example: datasets.Dataset | None = None


def choose() -> Source:
    """All three widgets keep what they hold. The one that was changed last counts."""
    state = st.session_state

    def changed(name: str) -> None:
        state.source = name
        if name != "example" and state[name]:
            state.example = None

    if "example" not in state:
        linked = st.query_params.get("table")
        state.example = linked if linked in datasets.ALL else datasets.GAS_FURNACE.name
    left, middle, right = st.columns([5, 4, 3])
    upload = left.file_uploader(
        "Upload CSV, text, xlsx or MATLAB",
        key="upload",
        on_change=changed,
        args=("upload",),
        max_upload_size=MAX_MEGABYTES,
    )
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
    sources = {}
    if upload:
        sources["upload"] = Source(upload.file_id, upload.name, upload.getvalue())
    if pasted.strip():
        sources["paste"] = Source("paste", "pasted.txt", pasted.encode(errors="replace"))
    dataset = datasets.ALL[example or datasets.GAS_FURNACE.name]
    sources["example"] = Source(dataset.name, dataset.path.name, dataset.path.read_bytes(), dataset)
    return sources.get(state.get("source", "example")) or next(iter(sources.values()))


def overrides(source: Source, sheets: list[str]) -> dict[str, Any]:
    """Keywords for ``read_table``. What is left empty is detected."""

    def auto(name: str) -> dict[str, Any]:
        return {"key": f"{name}-{source.key}", "placeholder": "detect"}

    with st.container(horizontal=True):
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
        }
        if len(sheets) > 1:
            found["sheet"] = st.selectbox("Sheet", sheets, None, **auto("sheet"))
    return {name: value for name, value in found.items() if value is not None}
