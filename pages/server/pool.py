"""Workers that start when they are needed, stop when they are not, and never hang a caller.

Python runs one thread at a time, so any work inside the server would hold up every student.
"""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from .worker import Progress, Worker, WorkerError

_THREADS = ThreadPoolExecutor(32, "worker")
"""Each waits on one process's pipe, since asyncio's own pipes do not work everywhere on Windows."""


class DeadlineError(WorkerError):
    pass


@dataclass(eq=False)
class Pool:
    size: int
    deadline: float
    """Seconds that one call may take."""
    niceness: int = 19
    keep: int = 0
    """This many processes stay when there is nothing to do."""
    prepare: Callable[[], object] = int
    """What a process runs before it takes work, unless the pool has no other."""
    stalled: float = 8.0
    """Seconds after which a process that has work, and uses no processor time, counts as hung."""
    spare: float = 180.0
    """Seconds after which an idle process is stopped."""
    _workers: set[Worker] = field(default_factory=set, init=False)
    _idle: dict[Worker, asyncio.TimerHandle] = field(default_factory=dict, init=False)
    _waiting: deque[asyncio.Future[Worker]] = field(default_factory=deque, init=False)
    _starting: set[asyncio.Task[None]] = field(default_factory=set, init=False)

    async def call(
        self, function: Callable[..., Any], *arguments: Any, progress: Progress = lambda _: True
    ) -> Any:
        """Raises ``WorkerError``. Work that ``progress`` abandons gives None."""
        return await self._run(await self._take(), (function, *arguments), progress)

    def grow(self) -> None:
        """Start one more process, if there is room and none is starting."""
        if len(self._workers) < self.size and not self._starting:
            task = (self.prepare if self._workers else int,)
            self._workers.add(worker := Worker(self.niceness))
            self._starting.add(started := asyncio.create_task(self._start(worker, task)))
            started.add_done_callback(self._started)

    def renew(self) -> None:
        """Stop every process, each once it has finished its present call."""
        self._workers.clear()
        for worker in list(self._idle):
            self._stop(worker)

    async def _take(self) -> Worker:
        while self._idle:  # the one that worked last, so that the others can fall idle
            worker, timer = self._idle.popitem()
            timer.cancel()
            if worker.alive:
                return worker
            self._stop(worker)
        self._waiting.append(turn := asyncio.get_running_loop().create_future())
        self.grow()
        return await turn

    async def _start(self, worker: Worker, task: tuple[Any, ...]) -> None:
        try:
            await self._run(worker, task, lambda _: True)
        except WorkerError as error:
            logging.getLogger(__name__).exception("A worker did not start")
            while self._waiting and not self._workers:
                if not (turn := self._waiting.popleft()).done():
                    turn.set_exception(error)

    def _started(self, task: asyncio.Task[None]) -> None:
        self._starting.discard(task)
        if self._waiting and not task.cancelled():
            self.grow()

    async def _run(self, worker: Worker, task: tuple[Any, ...], progress: Progress) -> Any:
        running = asyncio.get_running_loop().run_in_executor(_THREADS, worker.call, task, progress)
        end = time.monotonic() + self.deadline
        try:
            while not (await asyncio.wait([running], timeout=self.stalled / 2))[0]:
                if (late := time.monotonic() > end) or not worker.is_working():
                    raise DeadlineError("it took too long" if late else "it hung")
            return running.result()
        finally:
            if not running.done():
                running.cancel()
                worker.kill()
                self._workers.discard(worker)
            elif worker.alive and worker in self._workers:
                self._release(worker)
            else:
                self._stop(worker)
            if self._waiting:
                self.grow()

    def _release(self, worker: Worker) -> None:
        while self._waiting:
            if not (turn := self._waiting.popleft()).done():
                return turn.set_result(worker)
        self._idle[worker] = asyncio.get_running_loop().call_later(self.spare, self._spare, worker)
        return None

    def _spare(self, worker: Worker) -> None:
        if len(self._workers) > self.keep:
            self._stop(worker)

    def _stop(self, worker: Worker) -> None:
        self._workers.discard(worker)
        if timer := self._idle.pop(worker, None):
            timer.cancel()
        _THREADS.submit(worker.retire)
