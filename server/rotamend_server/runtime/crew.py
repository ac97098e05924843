"""Several workers that share one port: the parent's side and the worker's."""

import logging
import multiprocessing
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from ..kernels.foundations.cache import Bundle
from . import logs, metrics, scraping, worker
from .security import Secrets
from .settings import Settings, StartupError, TemporaryStartupError
from .signals import Signals
from .supplies import Supplies

# A worker that keeps dying is not restarted more often than this.
_RESTART_SECONDS = 1.0
# How soon a signal or a dead worker is noticed.
_POLL_SECONDS = 0.1
# A worker that has not asked for news for this long is frozen. The parent counts only the time in
# which it ran itself, so a pause of the whole machine kills nobody.
_SILENCE_SECONDS = 60.0
# A worker is killed this long after its grace period should have ended.
_PARTING_SECONDS = 2.0
# Workers that cannot start say so by these exit statuses. The first is EX_CONFIG of sysexits.h.
_REFUSALS = {78: StartupError, TemporaryStartupError.exit_status: TemporaryStartupError}


class _Link:
    """A worker's supplies. It asks for news, so that the parent never writes to a deaf one."""

    def __init__(self, pipe: Connection, secrets: Secrets) -> None:
        self._pipe, self._asked = pipe, False
        self.secrets = secrets
        self.bundle: Bundle | None = None

    def refresh(self) -> bool:
        try:
            if self._pipe.poll():
                vars(self).update(self._pipe.recv())
                self._asked = False
            if not self._asked:
                self._pipe.send(None)
                self._asked = True
        except (EOFError, ConnectionError):
            return False
        return True


def _work(settings: Settings, counters: Any, pipe: Connection, secrets: Secrets) -> None:
    logs.configure(settings.log_level)
    try:
        worker.run(settings, counters, Signals(), _Link(pipe, secrets))
    except StartupError as error:
        logs.event(logging.ERROR, str(error))
        sys.exit(next(status for status, kind in _REFUSALS.items() if type(error) is kind))


class _Member:
    """The parent's view of one worker."""

    def __init__(self, settings: Settings, counters: Any, secrets: Secrets) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self._sent: dict[str, object] = {"secrets": secrets, "bundle": None}
        self.started, self.silence = time.monotonic(), 0.0
        # gRPC does not survive a fork.
        self.process = multiprocessing.get_context("spawn").Process(
            target=_work, args=(settings, counters, theirs, secrets)
        )
        with theirs:
            self.process.start()

    def answer(self, supplies: Supplies) -> None:
        current = {"secrets": supplies.secrets, "bundle": supplies.bundle}
        try:
            self.pipe.recv()
            self.pipe.send({key: new for key, new in current.items() if new != self._sent[key]})
        except (EOFError, ConnectionError):
            self.pipe.close()
        self._sent, self.silence = {**current}, 0.0


def supervise(
    settings: Settings,
    counters: list[Any],
    signals: Signals,
    supplies: Supplies,
    events: scraping.Events,
) -> None:
    """Keep the workers running until told to stop."""
    crew: list[_Member] = []
    try:
        try:
            crew.extend(_Member(settings, each, supplies.secrets) for each in counters)
        except OSError as error:
            raise TemporaryStartupError(f"cannot start a worker: {error}") from None
        while not signals.stop:
            supplies.refresh()
            _answer_questions(crew, supplies)
            for slot, member in enumerate(crew):
                if _is_lost(member) and not signals.stop:
                    crew[slot] = _replacement(member, settings, counters[slot], supplies.secrets)
                    events.replaced_workers += crew[slot] is not member
    finally:
        _stop(crew, settings.drain_seconds + settings.grace_seconds + _PARTING_SECONDS)


def _answer_questions(crew: list[_Member], supplies: Supplies) -> None:
    before = time.monotonic()
    asking = wait([each.pipe for each in crew if not each.pipe.closed], _POLL_SECONDS)
    waited = min(time.monotonic() - before, _POLL_SECONDS)
    for member in crew:
        member.silence += waited
        if member.pipe in asking:
            member.answer(supplies)


def _is_lost(member: _Member) -> bool:
    status = member.process.exitcode
    if status in _REFUSALS:
        raise _REFUSALS[status]("a worker cannot start; the log has the cause")
    if status is None and member.silence > _SILENCE_SECONDS:
        logs.event(logging.ERROR, "killing a frozen worker", worker=member.process.pid)
        member.process.kill()
        member.silence = 0.0
    return status is not None and time.monotonic() - member.started > _RESTART_SECONDS


def _replacement(lost: _Member, settings: Settings, counters: Any, secrets: Secrets) -> _Member:
    """A new worker, or the lost one again if none can start just now."""
    process, lost.started = lost.process, time.monotonic()
    logs.event(logging.ERROR, "replacing a worker", worker=process.pid, exit=process.exitcode)
    lost.pipe.close()
    if counters:
        metrics.forget_worker(counters)
    with suppress(OSError):
        return _Member(settings, counters, secrets)
    return lost


def _stop(crew: list[_Member], seconds: float) -> None:
    for member in crew:
        member.process.terminate()
    deadline = time.monotonic() + seconds
    for member in crew:
        member.process.join(max(deadline - time.monotonic(), 0))
        member.process.kill()
