"""Drives a feed and its backlog, with a thread or with a task."""

import asyncio
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

from . import _asyncio, _blocking, _forks
from ._backlog import MOST_WAITING, Backlog, Promise, Submission, settle
from ._feeds import Feed, Sample
from ._plans import Result
from ._shared.errors import InvalidInputError, closed, queue_full
from ._shared.transport import Transport

_Self = TypeVar("_Self")
# The thread that sends for `submit` ends after this many idle seconds.
_LINGERING = 1.0


class Stream(Generic[Result]):
    def __init__(self, feed: Feed[Result], hang_up: Callable[[], None]) -> None:
        # A stream that is dropped unclosed must not keep its place on the server.
        self._feed, self._hang_up = feed, weakref.finalize(self, hang_up)
        self._backlog, self._closing = Backlog(feed), False

    def _read(self, data: tuple[object, ...]) -> Sample:
        if self._closing:
            raise closed("stream")
        return self._feed.read(*data)

    def _submission(self, data: tuple[object, ...], future: Promise) -> Submission | None:
        try:
            return Submission.of(self._read(data), future)
        except InvalidInputError as error:
            future.set_exception(error)
            return None


class BlockingStream(Stream[Result], _forks.Holder):
    def __init__(self, feed: Feed[Result], transport: Transport) -> None:
        super().__init__(feed, transport.close)
        self._transport = transport
        self._start_afresh()
        _forks.register(self)

    def _start_afresh(self) -> None:
        self._turn, self._changed = threading.Lock(), threading.Condition(threading.Lock())
        self._backlog = Backlog(self._feed)
        self._sender: threading.Thread | None = None

    def _in_child(self) -> None:
        # What waits is the parent's to send, and its threads are not there.
        self._start_afresh()

    def _send(self, *data: object) -> Result:
        sample = self._read(data)
        self._flush()
        with self._turn:
            return _blocking.run(self._feed.plan(sample), self._transport)

    def _submit(self, *data: object) -> "Future[Result]":
        future: Future[Result] = Future()
        # Whether a sample counts must not depend on how far it has come, so none can be cancelled.
        future.set_running_or_notify_cancel()
        if submission := self._submission(data, future):
            self._enqueue(submission)
        return future

    def _is_sender(self) -> bool:
        """A future's callbacks run in that thread, which must not wait for itself."""
        return self._sender is threading.current_thread()

    def _enqueue(self, submission: Submission) -> None:
        with self._changed:
            while not (self._backlog.has_room(submission) or self._is_sender()):
                self._changed.wait()
            if self._sender is None:
                sender = threading.Thread(target=self._send_backlog, daemon=True)
                sender.start()
                self._sender = sender
            self._backlog.add(submission)
            self._changed.notify_all()

    def _flush(self) -> None:
        if not self._backlog.weight:
            return
        if self._is_sender():
            while group := self._next_group(waits=False):
                self._send_group(group)
        else:
            reached: Future[None] = Future()
            self._enqueue(Submission((), reached))
            reached.result()

    def _send_backlog(self) -> None:
        while group := self._next_group(waits=True):
            self._send_group(group)

    def _send_group(self, group: list[Submission]) -> None:
        outcome: Any = None
        try:
            with self._turn:
                if group[0].sample:
                    outcome = _blocking.run(self._backlog.plan(group), self._transport)
        except Exception as error:
            with self._changed:
                if self._backlog.tries_apart(group, error):
                    return
                group = group + self._backlog.given_up(error) if self._closing else group
            outcome = error
        settle(group, outcome)
        with self._changed:
            self._backlog.remove(group)
            self._changed.notify_all()

    def _next_group(self, *, waits: bool) -> list[Submission]:
        with self._changed:
            if not (group := self._backlog.take()) and waits:
                self._changed.wait(0 if self._closing else _LINGERING)
                if not (group := self._backlog.take()):
                    self._sender = None
            return group

    def close(self) -> None:
        """Send what has been submitted, wait for its results, and end the stream."""
        self._closing = True
        try:
            self._flush()
        finally:
            self._hang_up()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is KeyboardInterrupt:
            self._closing = True
            self._hang_up()
        else:
            self.close()


class AsyncStream(Stream[Result]):
    def __init__(self, feed: Feed[Result], transport: _asyncio.Stream) -> None:
        super().__init__(feed, transport.abandon)
        self._transport, self._turn = transport, asyncio.Lock()
        self._sender: asyncio.Task[None] | None = None
        self._under_way: list[Submission] = []

    async def _send(self, *data: object) -> Result:
        sample = self._read(data)
        await self._flush()
        async with self._turn:
            return await _asyncio.run(self._feed.plan(sample), self._transport)

    def _submit(self, *data: object) -> "asyncio.Future[Result]":
        future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        if submission := self._submission(data, future):
            if not self._backlog.has_room(submission):
                raise queue_full(MOST_WAITING)
            self._enqueue(submission)
        return future

    def _enqueue(self, submission: Submission) -> None:
        self._backlog.add(submission)
        if self._sender is None or self._sender.done():
            self._sender = asyncio.create_task(self._send_backlog())
            self._sender.add_done_callback(self._cancel_backlog)

    async def _flush(self) -> None:
        if self._backlog.weight:
            reached: asyncio.Future[None] = asyncio.get_running_loop().create_future()
            self._enqueue(Submission((), reached))
            await reached

    async def _send_backlog(self) -> None:
        while group := self._backlog.take():
            self._under_way = group
            outcome: Any = None
            try:
                async with self._turn:
                    if group[0].sample:
                        outcome = await _asyncio.run(self._backlog.plan(group), self._transport)
            except Exception as error:
                if self._backlog.tries_apart(group, error):
                    self._under_way = []
                    continue
                group += self._backlog.given_up(error) if self._closing else []
                outcome = error
            settle(group, outcome)
            self._backlog.remove(group)
            self._under_way = []
            # A `send` that waited for this group takes its turn before any later sample.
            await asyncio.sleep(0)

    def _cancel_backlog(self, sender: "asyncio.Task[None]") -> None:
        """If the sender was cancelled, as when its event loop ends, nobody else will answer."""
        if sender.cancelled():
            group, self._under_way = self._under_way + self._backlog.take_all(), []
            self._backlog.remove(group)
            for each in group:
                each.future.cancel()

    async def close(self) -> None:
        """Send what has been submitted, wait for its results, and end the stream."""
        self._closing = True
        try:
            await self._flush()
        finally:
            self._hang_up()

    async def __aenter__(self: _Self) -> _Self:
        return self

    async def __aexit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind in (KeyboardInterrupt, asyncio.CancelledError):
            self._closing = True
            self._hang_up()
        else:
            await self.close()
