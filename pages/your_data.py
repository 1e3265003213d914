"""The page that identifies a model from the visitor's own file."""

import logging
from functools import cache, partial
from typing import Any

import streamlit as st

from lessons.tools.your_data.structure import MAX_PARAMETERS
from rid_core.tables import limits

from . import component, lab, sources
from .answers import tables
from .answers.markup import render
from .server import workers
from .server.desks import Desk

KEY = "lab-your-data"


@cache
def _opening() -> str:
    return render("your_data.html", limits=limits, parameters=MAX_PARAMETERS)


def show() -> None:
    if "desk" not in st.session_state:
        st.session_state.desk = Desk()
    desk = st.session_state.desk
    with st.container(key="bench"):
        component.mount("article", "opening-your-data", html=_opening())
        source = sources.choose(desk)
        with st.container(border=True):
            report = st.container()
            row = st.expander("Change how the file is read").container(horizontal=True)
            with row:
                options = sources.overrides(source)
            with report:
                reading = _read(desk.token, source, options)
                desk.packed = reading.packed
                component.mount("article", "reading", html=reading.html)
            with row:
                sources.offer_sheets(source, reading.sheets)
        if reading.packed:
            _model(desk.token, reading)


def _read(token: str, source: tables.Source, options: dict[str, Any]) -> tables.Reading:
    (asked, reading), waiting = st.session_state.get("read", (None, None)), st.empty()
    if asked != (source, options):
        with waiting, st.spinner("Reading the file…", show_time=True):
            try:
                reading = workers.FILES.call(tables.read, token, source, options)
            except RuntimeError:
                reading = tables.failure(source, [])
            st.session_state.read = (source, options), reading
    return reading


@st.fragment
def _model(token: str, reading: tables.Reading) -> None:
    with st.container(key="working"):
        bar = st.empty()

    def progress(fraction: float) -> None:
        bar.progress(min(fraction, 1.0), "Estimating from every sample…")

    ask = partial(workers.FILES.call, tables.answer, token, reading.version, progress=progress)
    address = dict(lab.address(KEY))
    try:
        answer = ask(b"", address) or ask(reading.packed, address)
    except RuntimeError:
        logging.getLogger(__name__).exception("A model could not be estimated")
        answer = None
    bar.empty()
    if answer is None:
        component.mount("article", "unmodelled", html=render("unmodelled.html"))
        st.button("Try again")
        return
    files = {"Trace as CSV": "trace.csv", "Python script": "identify.py"}
    links = {label: f"rid/your-data/{token}/{name}" for label, name in files.items()}
    component.mount("lab", KEY, downloads=links, **answer)
