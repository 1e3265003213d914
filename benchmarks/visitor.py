"""A visitor without a browser, who sends what the page would over its two websockets."""

import asyncio
import json
import zlib
from itertools import count
from typing import Any, Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from lessons import course

from .harness import Server

_PATIENCE = 120
_PIECE = 256 * 1024


class Visitor:
    """An exception in the frame, a problem in an answer, or a request with no answer raises."""

    def __init__(self, slug: str, frame: ClientConnection, channel: ClientConnection) -> None:
        self.slug, self.channel, self._frame = slug, channel, frame
        self._serial = count(1)

    @classmethod
    async def arriving(cls, server: Server, slug: str) -> Self:
        frame, channel = [
            await connect(
                f"ws://127.0.0.1:{server.port}/{path}",
                max_size=None,
                proxy=None,
                open_timeout=_PATIENCE,
            )
            for path in ("_stcore/stream", "rid/channel")
        ]
        visitor = cls(slug, frame, channel)
        await visitor._run_the_frame()
        await visitor.ask(ask="page", page=slug)
        if slug in course.SLUGS:
            await visitor.ask(ask="text", page=slug)
            await visitor.ask(ask="lab", lab=slug, address={})
        return visitor

    async def ask(self, **request: Any) -> dict[str, Any]:
        serial = next(self._serial)
        await self.channel.send(json.dumps({"lane": 1, "id": serial, "request": request}))
        async with asyncio.timeout(_PATIENCE):
            while (header := header_of(await self.channel.recv(decode=False))).get("id") != serial:
                pass
        if "problem" in header["answer"]:
            raise RuntimeError(f"{request} got: {header['answer']['problem']}")
        return header["answer"]

    async def upload(self, content: bytes) -> dict[str, Any]:
        """Gives what a request calls the file."""
        key = str(next(self._serial))
        await self.channel.send(json.dumps({"file": key}))
        for start in range(0, len(content), _PIECE):
            await self.channel.send(content[start : start + _PIECE])
            await asyncio.sleep(0)
        return {"key": key, "name": "large.csv", "size": len(content)}

    async def close(self) -> None:
        await asyncio.gather(self._frame.close(), self.channel.close())

    async def _run_the_frame(self) -> None:
        message = BackMsg()
        message.rerun_script.page_name = self.slug
        await self._frame.send(message.SerializeToString())
        async with asyncio.timeout(_PATIENCE):
            while True:
                reply = ForwardMsg.FromString(await self._frame.recv(decode=False))
                if reply.delta.new_element.HasField("exception"):
                    raise RuntimeError(f"/{self.slug} showed an exception")
                if reply.HasField("script_finished"):
                    return


def header_of(frame: bytes) -> dict[str, Any]:
    content = zlib.decompress(frame)
    return json.loads(content[4 : 4 + int.from_bytes(content[:4], "little")])
