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
        self._session = self._page = self._uploader = ""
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
        asking = BackMsg()
        asking.file_urls_request.session_id = self._session
        asking.file_urls_request.file_names.append("large.csv")
        await self.socket.send(asking.SerializeToString())
        (urls,) = (await self._until("file_urls_response")).file_urls_response.file_urls
        await asyncio.to_thread(self._put, urls.upload_url, content)
        state = WidgetState(id=self._uploader)
        state.file_uploader_state_value.uploaded_file_info.add(
            name="large.csv", size=len(content), file_id=urls.file_id, file_urls=urls
        )
        await self._rerun(state)
        await asyncio.to_thread(self._send, urls.delete_url, "DELETE")

    def _put(self, path: str, content: bytes) -> None:
        head = (
            b'--edge\r\nContent-Disposition: form-data; name="file"; filename="large.csv"\r\n\r\n'
        )
        self._send(path, "PUT", [head, content, b"\r\n--edge--\r\n"])

    def _send(self, path: str, method: str, parts: list[bytes] | None = None) -> None:
        with DIRECT.open(f"{self.server.url}/_stcore/health") as response:
            cookie = response.headers["Set-Cookie"].partition(";")[0]
        headers = {
            "Cookie": cookie,
            "X-Xsrftoken": cookie.partition("=")[2].strip('"'),
            "Content-Type": "multipart/form-data; boundary=edge",
            "Content-Length": str(sum(map(len, parts or []))),
        }
        DIRECT.open(
            urllib.request.Request(self.server.url + path, parts, headers, method=method)
        ).close()

    async def _rerun(self, state: WidgetState | None = None, fragment: str = "") -> None:
        message = BackMsg()
        rerun = message.rerun_script
        rerun.page_name, rerun.page_script_hash, rerun.fragment_id = self.slug, self._page, fragment
        rerun.widget_states.widgets.extend([state] if state else [])
        await self.socket.send(message.SerializeToString())
        await self._until("script_finished")

    async def _until(self, kind: str) -> ForwardMsg:
        async with asyncio.timeout(_PATIENCE):
            while True:
                message = ForwardMsg.FromString(await self.socket.recv(decode=False))
                self._note(message)
                if message.HasField(kind):
                    return message

    def _note(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        self._session = message.new_session.initialize.session_id or self._session
        self._page = message.navigation.page_script_hash or self._page
        self._uploader = element.file_uploader.id or self._uploader
        if element.HasField("exception"):
            raise RuntimeError(f"/{self.slug} showed an exception")
        if element.HasField("bidi_component"):
            found = element.bidi_component
            key = found.id.split("-", 2)[2]
            self._components[key] = Component(
                found.id, message.delta.fragment_id, found.bytes.decode()
            )
