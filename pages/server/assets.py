"""The files that the browser loads. Plotly and KaTeX come from the installed packages."""

import gzip
import zlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

STATIC = Path(__file__).parents[1] / "static"
_TYPES = {".js": "text/javascript", ".css": "text/css"}


def package_folder(name: str) -> Path:
    spec = find_spec(name)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


@cache
def files() -> dict[str, Path]:
    found = {
        path.relative_to(STATIC).as_posix(): path
        for path in STATIC.rglob("*")
        if path.suffix in _TYPES
    }
    found["plotly.min.js"] = package_folder("plotly") / "package_data" / "plotly.min.js"
    return found


@cache
def _compressed(path: Path, modified: float) -> tuple[bytes, str]:
    content = path.read_bytes()
    return gzip.compress(content, 4), f'"{zlib.crc32(content):x}"'


def serve(request: Request) -> Response:
    path = files().get(request.path_params["name"])
    if path is None:
        return Response("No such file.", 404)
    content, tag = _compressed(path, path.stat().st_mtime)
    headers = {"ETag": tag, "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
    if request.headers.get("if-none-match") == tag:
        return Response(status_code=304, headers=headers)
    if "gzip" in request.headers.get("accept-encoding", ""):
        headers["Content-Encoding"] = "gzip"
    else:
        content = path.read_bytes()
    return Response(content, media_type=_TYPES[path.suffix], headers=headers)


def katex(request: Request) -> Response:
    """Streamlit's page brings KaTeX's styles and fonts, so the script must be Streamlit's too."""
    for path in package_folder("streamlit").glob("static/static/js/rehype-katex.*.js"):
        return RedirectResponse(f"../static/js/{path.name}")
    return Response("This Streamlit has no rehype-katex.", 404)
