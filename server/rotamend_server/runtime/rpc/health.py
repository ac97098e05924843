"""The standard health service, made to start as NOT_SERVING and to let go at shutdown."""

import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2

from rotamend._shared.wire import SERVICE

_STATUS = health_pb2.HealthCheckResponse
_THREADS = 2


class Health(health.HealthServicer):
    def __init__(self) -> None:
        # Threads of their own, so that no amount of other work delays a probe.
        pool, started = ThreadPoolExecutor(_THREADS, "health"), threading.Event()
        # All start now, as later the system may allow none.
        try:
            for _ in range(_THREADS):
                pool.submit(started.wait)
        finally:
            started.set()
        super().__init__(experimental_thread_pool=pool)
        vars(Health.Check).update(experimental_thread_pool=pool)
        self._watchers: set[grpc.ServicerContext] = set()
        self.report(serving=False)

    def Check(self, request: Any, context: grpc.ServicerContext) -> Any:
        return super().Check(request, context)

    def Watch(
        self, request: Any, context: grpc.ServicerContext, send_response_callback: Any = None
    ) -> Any:
        self._watchers.add(context)
        context.add_callback(lambda: self._watchers.discard(context))
        return super().Watch(request, context, send_response_callback)

    def report(self, *, serving: bool) -> None:
        for service in ("", SERVICE):
            self.set(service, _STATUS.SERVING if serving else _STATUS.NOT_SERVING)

    def end_watches(self) -> None:
        """An open Watch would otherwise use up the whole grace period."""
        for context in self._watchers.copy():
            context.cancel()
