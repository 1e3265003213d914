"""Every address that the server answers besides Streamlit's own."""

import streamlit as st
from starlette.routing import BaseRoute, Route

from . import assets, desks, downloads, joining


def routes() -> list[BaseRoute]:
    prefix = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/") + "/rid"
    return [
        Route(prefix + "/katex.js", assets.katex),
        Route(prefix + "/data/{slug}.csv", downloads.lab_data),
        Route(prefix + "/your-data/{token}", desks.receive, methods=["PUT"]),
        Route(prefix + "/your-data/{token}/{name}", downloads.your_data),
        Route(prefix + "/join", joining.join),
        Route(prefix + "/{name:path}", assets.serve),
    ]
