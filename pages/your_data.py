"""The page that identifies a model from the visitor's own file."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import streamlit as st

import rid_core as rid
from lessons.your_data.structure import MAX_PARAMETERS
from lessons.your_data.workbench import Workbench
from rid_core.tables import limits, workbook

from . import answers, component, lab, sources
from .markup import render
from .server import downloads, workers

KEY = "lab-your-data"
_PATIENCE = 0.4
"""Seconds of work after which a progress bar appears."""


@dataclass(frozen=True)
class Loaded:
    """Lives in the visitor's session, and nowhere else."""

    source: sources.Source
    options: dict[str, Any]
    html: str
    bench: Workbench | None = None
    token: str = ""


@cache
def _opening() -> str:
    return render("your_data.html", limits=limits, parameters=MAX_PARAMETERS)


def show() -> None:
    with st.container(key="bench"):
        component.mount("article", "opening-your-data", html=_opening())
        source = sources.choose()
        with st.container(border=True):
            report = st.container()
            with st.expander("Change how the file is read"):
                options = sources.overrides(source, workbook.sheet_names(source.content))
            with report:
                loaded = _loaded(source, options)
                component.mount("article", "reading", html=loaded.html)
        if loaded.bench:
            _model(loaded.bench, loaded.token)


def _loaded(source: sources.Source, options: dict[str, Any]) -> Loaded:
    loaded, waiting = st.session_state.get("loaded"), st.empty()
    if not (loaded and (loaded.source, loaded.options) == (source, options)):
        with waiting, st.spinner("Reading the file…", show_time=True):
            loaded = st.session_state.loaded = load(source, options)
    return loaded


def load(source: sources.Source, options: dict[str, Any]) -> Loaded:
    read: Callable[[bytes], Any] = partial(rid.read_table, **options)
    try:
        table = read(source.content) if source.example else workers.FILES.call(read, source.content)
        bench = Workbench(
            table, source.filename, options, source.example.name if source.example else ""
        )
    except rid.InputError as error:
        return Loaded(source, options, render("unread.html", source=source, problem=error))
    except Exception:
        logging.getLogger(__name__).exception("A file could not be read")
        problem = "The reader failed on it. The fault is ours; saving it as plain CSV may help."
        return Loaded(source, options, render("unread.html", source=source, problem=problem))
    head = table.iloc[:4, :30]
    cells = [
        [f"{v:.10g}" if isinstance(v, float) else str(v)[:40] for v in row]
        for row in head.itertuples(index=False)
    ]
    html = render(
        "reading.html", source=source, table=table, names=list(head), cells=cells, words=sources
    )
    return Loaded(source, options, html, bench, downloads.offer(bench))


@st.fragment
def _model(bench: Workbench, token: str) -> None:
    with st.container(key="working"):
        bar = st.empty()
    answer = answers.answer(bench.lab(_progress(bar)), bench.applicable(lab.address(KEY)))
    bar.empty()
    files = {"Trace as CSV": "trace.csv", "Python script": "identify.py"}
    links = {label: f"rid/your-data/{token}/{name}" for label, name in files.items()}
    component.mount("lab", KEY, downloads=links, **answer)


def _progress(bar: Any) -> Callable[[float], None]:
    """Shows long work, and slows it to a fifth while other students are moving sliders."""
    resumed = time.monotonic()
    due = resumed + _PATIENCE

    def report(fraction: float) -> None:
        nonlocal due, resumed
        now = time.monotonic()
        if now > due:
            bar.progress(min(fraction, 1.0), "Estimating from every sample…")
            due = now + _PATIENCE
        if fraction < 1 and workers.LABS.last_used > resumed - 0.1:
            time.sleep(4 * (now - resumed))
        resumed = time.monotonic()

    return report
