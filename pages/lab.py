"""A lab on a page. A slider move reruns this fragment and nothing else."""

import logging
from collections.abc import Mapping
from typing import Any

import streamlit as st

from . import component
from .answers import labs
from .server import workers


@st.fragment
def show(slug: str) -> None:
    key = f"lab-{slug}"
    try:
        data = workers.LABS.call(labs.course_answer, slug, dict(address(key)))
    except RuntimeError:
        logging.getLogger(__name__).exception("The labs' worker failed")
        data = labs.course_answer(slug, address(key))
    component.mount("lab", key, **data)


def address(key: str) -> Mapping[str, Any]:
    asked = component.request(key).get("address")
    return asked if isinstance(asked, Mapping) else st.query_params.to_dict()
