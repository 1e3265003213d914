"""A lab on a page. A slider move reruns this fragment and nothing else."""

import logging
import threading
from collections.abc import Mapping
from typing import Any

import streamlit as st

from lessons import course
from lessons.kit import Lab
from lessons.kit.controls import read_settings
from rid_core import InputError

from . import component

_ONE_AT_A_TIME = threading.Lock()
"""Runs that overlap only take turns at the interpreter, and each turn costs time."""


@st.fragment
def show(slug: str) -> None:
    key = f"lab-{slug}"
    lab, asked = course.lab(slug), address(key)
    with _ONE_AT_A_TIME:
        data = answer(lab, asked)
    downloads = {"Data as CSV": f"rid/data/{slug}.csv"} if data.get("has_data") else {}
    component.mount("lab", key, downloads=downloads, **data)


def give_way() -> None:
    """For long work to call between its steps: it waits while the lessons' labs are busy."""
    with _ONE_AT_A_TIME:
        pass


def address(key: str) -> Mapping[str, Any]:
    asked = component.request(key).get("address")
    return asked if isinstance(asked, Mapping) else st.query_params.to_dict()


def answer(lab: Lab, address: Mapping[str, Any]) -> dict[str, Any]:
    """All that the browser needs to draw the lab at an address."""
    settings, notices = read_settings(lab.controls, address)
    data = {
        "controls": [control.spec() for control in lab.controls],
        "address": {name: str(address[name]) for name in vars(settings) if name in address},
        "settings": vars(settings),
        "notices": notices,
    }
    try:
        view = lab.run(settings)
        return data | {"view": view.spec(), "has_data": bool(view.data)}
    except InputError as error:
        return data | {"problem": f"There is no picture for these settings: {error}"}
    except Exception:
        logging.getLogger(__name__).exception("A lab failed at %s", settings)
        problem = "The lab failed at these settings. The fault is ours; the server's log has it."
        return data | {"problem": problem}
