"""What workers need from outside: secrets and kernels.

One process gets them for all. So workers agree, also one that starts while a file is bad, and
kernels are compiled once.
"""

import logging
import time
from typing import Protocol

from ...kernels.foundations import cache
from ...kernels.foundations.levels import level
from ..compilation.compilers import Compilation, CompilerError
from ..security import credentials
from ..security.credentials import Secrets
from ..security.reloading import Watched
from ..settings import Settings
from ..telemetry import logs
from .signals import Signals

# The files are looked at this often, in seconds.
_CHECK_SECONDS = 1.0


class Resources(Protocol):
    secrets: Secrets
    # None until it is ready. A worker compiles for itself what it lacks.
    bundle: cache.Bundle | None

    def refresh(self) -> bool:
        """Called several times a second. False if there will be no more."""


class ResourceLoader:
    """Gets the resources from the disk and from compilers. Raises StartupError for bad files."""

    def __init__(self, settings: Settings, signals: Signals) -> None:
        self._signals, self._checked = signals, time.monotonic()
        self._tokens = Watched(
            "tokens", lambda: credentials.tokens(settings.token_file), settings.token_file
        )
        self._certificates = Watched(
            "certificates",
            lambda: credentials.certificates(settings),
            *(settings.tls_cert, settings.tls_key, settings.tls_client_ca),
        )
        self.secrets = Secrets(self._tokens.value, self._certificates.value)
        self.bundle: cache.Bundle | None = None
        self._compilation: Compilation | None = None

    @property
    def stale(self) -> bool:
        return self._tokens.stale or self._certificates.stale

    def refresh(self) -> bool:
        if self.bundle is None:
            self.bundle = self._kernels()
        forced = self._signals.reload
        if forced or time.monotonic() - self._checked >= _CHECK_SECONDS:
            self._signals.reload, self._checked = False, time.monotonic()
            self._tokens.check(forced=forced)
            self._certificates.check(forced=forced)
            self.secrets = Secrets(self._tokens.value, self._certificates.value)
        return True

    def close(self) -> None:
        if self._compilation:
            self._compilation.close()

    def _kernels(self) -> cache.Bundle | None:
        if not (name := level()):
            return {}
        if self._compilation is None:
            if bundle := cache.read(name):
                return bundle
            advice = "`rotamend compile` does that ahead of a start"
            logs.event(logging.WARNING, f"compiling kernels for {name}; {advice}")
            self._compilation = Compilation(name)
        work, done = self._compilation, self._compilation.done
        try:
            work.advance(0)
        except CompilerError as error:
            work.close()
            logs.event(logging.WARNING, f"{error}; each worker compiles the rest itself")
            return work.bundle
        if work.done > done:
            logs.event(logging.INFO, "compiled", done=work.done, total=work.total)
        if not work.finished:
            return None
        cache.write_if_possible(name, work.bundle)
        return work.bundle
