"""A slow network between a browser and a server on this computer.

All connections share one link in each direction. A new connection costs a round trip, as TCP's
handshake does. Nothing is lost, and there is no slow start.
"""

import asyncio
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

_PACKET = 8192


@dataclass
class Link:
    delay: float
    bytes_a_second: float
    carried: int = 0
    alter: Callable[[bytes], bytes] = bytes
    """Lets a test change what passes."""
    _free: float = 0.0

    def take(self, size: int) -> float:
        """When the last of these bytes has been sent."""
        self.carried += size
        self._free = max(self._free, time.monotonic()) + size / self.bytes_a_second
        return self._free


@dataclass
class Relay:
    target: int
    up: Link
    down: Link
    listener: socket.socket = field(default_factory=lambda: socket.create_server(("127.0.0.1", 0)))

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.listener.getsockname()[1]}"

    async def join(self, near: asyncio.StreamReader, back: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            await asyncio.sleep(self.up.delay + self.down.delay)
            far, onward = await asyncio.open_connection("127.0.0.1", self.target)
            await asyncio.gather(_carry(near, onward, self.up), _carry(far, back, self.down))
        back.close()


async def _carry(source: asyncio.StreamReader, sink: asyncio.StreamWriter, link: Link) -> None:
    sink.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    queue: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def deliver() -> None:
        while True:
            due, packet = await queue.get()
            await asyncio.sleep(due - time.monotonic())
            if not packet or sink.is_closing():
                return sink.close()
            sink.write(packet)

    delivering = asyncio.create_task(deliver())
    with suppress(OSError):
        while packet := await source.read(_PACKET):
            queue.put_nowait(((sent := link.take(len(packet))) + link.delay, link.alter(packet)))
            # One packet may be waiting, so that a late timer leaves no gap on the link.
            await asyncio.sleep(sent - time.monotonic() - _PACKET / link.bytes_a_second)
    queue.put_nowait((time.monotonic() + link.delay, b""))
    await delivering


@contextmanager
def relaying(port: int, round_trip: float = 0.080, megabits: float = 10) -> Iterator[Relay]:
    relay = Relay(port, *(Link(round_trip / 2, megabits * 1e6 / 8) for _ in range(2)))  # type: ignore[arg-type]
    stop = threading.Event()

    async def run() -> None:
        server = await asyncio.start_server(relay.join, sock=relay.listener)
        await asyncio.to_thread(stop.wait)
        server.close()

    (thread := threading.Thread(target=asyncio.run, args=(run(),))).start()
    try:
        yield relay
    finally:
        stop.set()
        thread.join()
