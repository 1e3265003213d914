"""A visitor without a browser, who sends what the page would over Streamlit's own websocket."""

import asyncio
import json
import time
import urllib.request
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from .harness import DIRECT, Server

_PATIENCE = 120


@dataclass
class Component:
    id: str
    fragment: str
    json: str


class Visitor:
    """Any exception on the page, or any request that goes unanswered, raises."""

    def __init__(self, server: Server, slug: str, socket: ClientConnection) -> None:
        self.server, self.slug, self.socket = server, slug, socket
        self._components: dict[str, Component] = {}
        self._page = ""
        self._serial = count()

    @classmethod
    async def arriving(cls, server: Server, slug: str) -> Self:
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        socket = await connect(address, max_size=None, proxy=None, open_timeout=_PATIENCE)
        visitor = cls(server, slug, socket)
        await visitor._rerun()
        return visitor

    def data(self, key: str) -> dict[str, Any]:
        return json.loads(self._components[key].json)

    async def ask(self, key: str, **request: Any) -> float:
        """The seconds from sending a component's request to having its answer."""
        component, ticket = self._components[key], f"ticket-{next(self._serial)}"
        state = WidgetState(
            id=component.id, json_value=json.dumps({"request": request | {"id": ticket}})
        )
        start = time.perf_counter()
        await self._rerun(state, component.fragment)
        seconds, answer = time.perf_counter() - start, self._components[key].json
        if f'"{ticket}"' not in answer or '"problem":' in answer or "fault is ours" in answer:
            raise RuntimeError(f"{key} did not answer {request}")
        return seconds

    async def upload(self, content: bytes) -> None:
        address = f"{self.server.url}/{self.data('upload')['path']}?name=large.csv"
        request = urllib.request.Request(address, content, method="PUT")
        (await asyncio.to_thread(DIRECT.open, request)).close()
        await self.ask("upload")

    async def _rerun(self, state: WidgetState | None = None, fragment: str = "") -> None:
        message = BackMsg()
        rerun = message.rerun_script
        rerun.page_name, rerun.page_script_hash, rerun.fragment_id = self.slug, self._page, fragment
        rerun.widget_states.widgets.extend([state] if state else [])
        await self.socket.send(message.SerializeToString())
        async with asyncio.timeout(_PATIENCE):
            while True:
                reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
                self._note(reply)
                if reply.HasField("script_finished"):
                    return

    def _note(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        self._page = message.navigation.page_script_hash or self._page
        if element.HasField("exception"):
            raise RuntimeError(f"/{self.slug} showed an exception")
        if element.HasField("bidi_component"):
            found = element.bidi_component
            key = found.id.split("-", 2)[2]
            self._components[key] = Component(
                found.id, message.delta.fragment_id, found.bytes.decode()
            )
