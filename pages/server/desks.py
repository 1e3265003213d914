"""What a visitor of /your-data has on the server, and the route that receives their file.

Streamlit's own uploader copies a file several times, and no other thread runs during a copy.
"""

import secrets
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

if TYPE_CHECKING:
    from ..answers.tables import Source

_DESKS: "WeakValueDictionary[str, Desk]" = WeakValueDictionary()


@dataclass(eq=False)
class Desk:
    """Lives in the visitor's session, and goes when that does."""

    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    """The secret by which the visitor's uploads and downloads find it."""
    upload: "Source | None" = None
    packed: bytes = b""
    """The table that the page shows."""

    def __post_init__(self) -> None:
        _DESKS[self.token] = self


def find(request: Request) -> Desk | None:
    return _DESKS.get(request.path_params["token"])


async def receive(request: Request) -> Response:
    desk = find(request)
    if desk is None:
        return PlainTextResponse("The server has lost this page's session. Choose it again.", 404)

    from rid_core import InputError
    from rid_core.tables.limits import check_size

    from ..answers.tables import Source

    pieces, size = [], 0
    try:
        async for piece in request.stream():
            check_size(size := size + len(piece))
            pieces.append(piece)
    except InputError as error:
        return PlainTextResponse(str(error), 413)
    except ClientDisconnect:
        return Response(status_code=400)
    name = request.query_params.get("name", "")[:255] or "upload"
    desk.upload = Source(secrets.token_hex(8), name, tuple(pieces))
    return Response(status_code=204)
