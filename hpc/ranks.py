"""MPI ranks as an `Executor`. Rank 0 hands out jobs as ranks come free.

Each rank runs its jobs in a child process, because a rank that crashes takes the whole MPI job with it.
Nobody blocks in a receive: that would spin a core and hold back signals.
"""

import contextlib
import socket
import time
import traceback
from collections.abc import Iterator
from typing import Any

from wythe.hpc.executor import Ending, Reply
from wythe.hpc.pool import Pool
from wythe.hpc.signals import StopRequest

# With more ranks than this, rank 0 keeps its core for handing out work.
LARGEST_WORLD_WITH_WORKING_ROOT = 32
_JOB, _STOP, _RELEASE, _GONE = range(4)
_SHORTEST_NAP, _LONGEST_NAP = 1e-4, 1e-2


class Ranks:
    """Rank 0's side. Slot `n` is rank `n + 1`, and a last slot may be rank 0's own worker."""

    def __init__(self, world: Any) -> None:
        self._world = world
        self._others = world.size - 1
        self._own = Pool(1 if world.size <= LARGEST_WORLD_WITH_WORKING_ROOT else 0)
        self.size = self._others + self._own.size
        hosts = world.gather(socket.gethostname())
        self.workers_here = hosts.count(hosts[0]) - 1 + self._own.size
        self._setup = b""
        self._informed: set[int] = set()
        self._sending: dict[int, Any] = {}

    def start(self, setup: bytes) -> None:
        self._setup, self._informed = setup, set()
        self._own.start(setup)

    def submit(self, slot: int, job: bytes, time_limit: float) -> None:
        if slot == self._others:
            self._own.submit(0, job, time_limit)
        else:
            self._send(slot, (_JOB, None if slot in self._informed else self._setup, job, time_limit))
            self._informed.add(slot)

    def poll(self, timeout: float) -> list[Reply]:
        deadline, nap = time.monotonic() + timeout, _SHORTEST_NAP
        while True:
            replies: list[Reply] = []
            while len(replies) < self.size and (message := _try_receive(self._world)) is not None:
                replies.append(message)
            own = self._own.poll(0 if replies else nap)
            replies += [reply._replace(slot=self._others) for reply in own]
            if replies or time.monotonic() >= deadline:
                return replies
            nap = min(2 * nap, _LONGEST_NAP)

    def stop(self) -> None:
        self._own.stop()
        self._tell_all(_STOP)

    def release(self) -> None:
        """Let the other ranks leave `serve`."""
        self._own.stop()
        self._tell_all(_RELEASE)

    def _send(self, slot: int, message: tuple[Any, ...]) -> None:
        if slot in self._sending:
            self._sending[slot].wait()
        self._sending[slot] = self._world.isend(message, slot + 1)

    def _tell_all(self, order: int) -> None:
        """Wait until each rank has ended its worker. Late replies are dropped, so none is left unread."""
        for slot in range(self._others):
            self._send(slot, (order,))
        for _ in range(self._others):
            while (message := _try_receive(self._world)) != _GONE:
                if message is None:
                    time.sleep(_LONGEST_NAP)
        while self._sending:
            self._sending.popitem()[1].wait()


@contextlib.contextmanager
def leading(world: Any) -> Iterator[Ranks | None]:
    """For rank 0, or for a process on its own (`world` is None). The others are released whatever happens."""
    ranks = None if world is None else Ranks(world)
    try:
        yield ranks
    finally:
        if ranks is not None:
            ranks.release()


def serve(world: Any, stop: StopRequest) -> None:
    """What every rank but 0 does, until it is released."""
    pool = Pool(1)
    try:
        world.gather(socket.gethostname())
        _relay(world, pool, stop)
    except BaseException:
        # Rank 0 would wait for this rank for ever.
        traceback.print_exc()
        pool.stop()
        world.Abort(1)


def _relay(world: Any, pool: Pool, stop: StopRequest) -> None:
    busy, nap = False, _SHORTEST_NAP
    while True:
        if stop:
            world.send(Reply(world.rank - 1, Ending.SIGNALLED, cause=stop.reason), 0)
            stop.reason = ""
        for reply in pool.poll(0.1 if busy else nap):
            world.send(reply._replace(slot=world.rank - 1), 0)
            busy, nap = False, _SHORTEST_NAP / 2
        nap = min(2 * nap, _LONGEST_NAP)
        message = _try_receive(world)
        if message is None:
            continue
        busy = message[0] == _JOB
        if busy:
            _, setup, job, time_limit = message
            if setup is not None:
                pool.start(setup)
            pool.submit(0, job, time_limit)
        else:
            pool.stop()
            world.send(_GONE, 0)
            if message[0] == _RELEASE:
                return


def _try_receive(world: Any) -> Any:
    # The first probe may only drive MPI's progress, and leave the message for the second.
    message = world.improbe() or world.improbe()
    return message.recv() if message else None
