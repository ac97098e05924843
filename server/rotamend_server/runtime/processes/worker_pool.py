"""Several workers that share one port: the parent's side and the worker's."""

import logging
import multiprocessing
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from ...kernels.foundations.cache import Bundle
from ..security.credentials import Secrets
from ..settings import Settings, StartupError, TemporaryStartupError
from ..telemetry import exporter, logs, metrics
from . import worker
from .resources import Resources
from .signals import Signals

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


class _ParentLink:
    """A worker's resources. It asks for news, so that the parent never writes to a deaf one."""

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
        worker.run(settings, counters, Signals(), _ParentLink(pipe, secrets))
    except StartupError as error:
        logs.event(logging.ERROR, str(error))
        sys.exit(next(status for status, kind in _REFUSALS.items() if type(error) is kind))


class _Child:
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

    def answer(self, resources: Resources) -> None:
        current = {"secrets": resources.secrets, "bundle": resources.bundle}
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
    resources: Resources,
    events: exporter.Events,
) -> None:
    """Keep the workers running until told to stop."""
    pool: list[_Child] = []
    try:
        try:
            pool.extend(_Child(settings, each, resources.secrets) for each in counters)
        except OSError as error:
            raise TemporaryStartupError(f"cannot start a worker: {error}") from None
        while not signals.stop:
            resources.refresh()
            _answer_questions(pool, resources)
            for slot, child in enumerate(pool):
                if _is_lost(child) and not signals.stop:
                    pool[slot] = _replacement(child, settings, counters[slot], resources.secrets)
                    events.replaced_workers += pool[slot] is not child
    finally:
        _stop(pool, settings.drain_seconds + settings.grace_seconds + _PARTING_SECONDS)


def _answer_questions(pool: list[_Child], resources: Resources) -> None:
    before = time.monotonic()
    asking = wait([each.pipe for each in pool if not each.pipe.closed], _POLL_SECONDS)
    waited = min(time.monotonic() - before, _POLL_SECONDS)
    for child in pool:
        child.silence += waited
        if child.pipe in asking:
            child.answer(resources)


def _is_lost(child: _Child) -> bool:
    status = child.process.exitcode
    if status in _REFUSALS:
        raise _REFUSALS[status]("a worker cannot start; the log has the cause")
    if status is None and child.silence > _SILENCE_SECONDS:
        logs.event(logging.ERROR, "killing a frozen worker", worker=child.process.pid)
        child.process.kill()
        child.silence = 0.0
    return status is not None and time.monotonic() - child.started > _RESTART_SECONDS


def _replacement(lost: _Child, settings: Settings, counters: Any, secrets: Secrets) -> _Child:
    """A new worker, or the lost one again if none can start just now."""
    process, lost.started = lost.process, time.monotonic()
    logs.event(logging.ERROR, "replacing a worker", worker=process.pid, exit=process.exitcode)
    lost.pipe.close()
    if counters:
        metrics.forget_worker(counters)
    with suppress(OSError):
        return _Child(settings, counters, secrets)
    return lost


def _stop(pool: list[_Child], seconds: float) -> None:
    for child in pool:
        child.process.terminate()
    deadline = time.monotonic() + seconds
    for child in pool:
        child.process.join(max(deadline - time.monotonic(), 0))
        child.process.kill()
