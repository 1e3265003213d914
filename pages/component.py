"""The one Streamlit component. It loads a module from static/ and hands it the data."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import orjson
import streamlit as st

from .server.assets import STATIC


@cache
def _component() -> Any:
    loader = (STATIC / "shell" / "loader.js").read_text(encoding="utf-8")
    return st.components.v2.component("rid", js=loader, isolate_styles=False)


def request(key: str) -> Mapping[str, Any]:
    """The latest request from the component with this key. It comes from the browser: check it."""
    state = st.session_state.get(key)
    sent = state.get("request") if isinstance(state, Mapping) else None
    return sent if isinstance(sent, Mapping) else {}


def mount(module: str, key: str, **data: Any) -> None:
    """Show static/``module``.js. The data answer the latest request, and carry its id."""
    data |= {"module": module, "id": request(key).get("id")}
    # As bytes: given a dictionary, Streamlit would walk it, and turn it into JSON twice.
    try:
        packed = orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:  # half of a surrogate pair, which a paste can hold
        packed = json.dumps(data).encode()
    _component()(key=key, data=packed, on_request_change=lambda: None)
