"""A visitor's file. It belongs to their connection, and goes when that closes."""

import secrets
from dataclasses import dataclass, field
from typing import Any

from rid_core.tables.limits import check_size

from ..answers import Request, part


@dataclass
class Upload:
    key: str
    """The browser's name for it."""
    token: str = field(default_factory=secrets.token_hex)
    """The name by which workers know it, which no other visitor can guess."""
    _pieces: list[bytes] = field(default_factory=list)
    """Joining 50 MB would hold up the server, so a worker does it."""
    _size: int = 0
    _parsed: tuple[Any, bytes] | None = None

    def add(self, piece: bytes) -> None:
        check_size(self._size + len(piece))
        self._size += len(piece)
        self._pieces.append(piece)

    def is_named_in(self, request: Request) -> bool:
        named = part(request, "file")
        return (named.get("key"), named.get("size")) == (self.key, self._size)

    def held_for(self, request: Request) -> dict[str, Any]:
        if self._parsed and self._parsed[0] == request.get("options"):
            return {"token": self.token, "parsed": self._parsed[1]}
        return {"token": self.token, "content": tuple(self._pieces)}

    def remember(self, request: Request, parsed: bytes) -> None:
        self._parsed = request.get("options"), parsed
