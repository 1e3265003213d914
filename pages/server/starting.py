"""What happens as the server starts, under ``rid-lab`` and ``streamlit run`` alike."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from streamlit import config

from . import front, system, warm_up


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    system.allow_open_files()
    system.send_at_once(st.get_option("server.port"))
    async with warm_up.in_the_background():
        if _wants_a_browser():
            system.open_browser(_own_address())
        yield


def _wants_a_browser() -> bool:
    """Streamlit opens one only for an ordinary script. It counts Linux with no screen as headless,
    and yet ``BROWSER`` may name a browser elsewhere, as in WSL or a remote editor."""
    if (st.get_option("server.address") or "").startswith("unix://"):
        return False
    guessed = not config.is_manually_set("server.headless")
    return not st.get_option("server.headless") or (guessed and bool(os.environ.get("BROWSER")))


def _own_address() -> str:
    host = st.get_option("server.address")
    host = "127.0.0.1" if host in (None, "", "0.0.0.0", "::") else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    named = f"[{host}]" if ":" in host else host
    return f"{scheme}://{named}:{st.get_option('server.port')}{front.prefix()}/"
