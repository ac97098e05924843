"""The two clients. Their methods are the operations, with the same signatures."""

import functools
import inspect
from collections.abc import Callable, Coroutine, Sequence
from typing import Any, Concatenate, ParamSpec, TypeVar, get_args

import grpc
import grpc.aio

from . import _asyncio, _blocking
from ._connection import DEFAULT_ADDRESS, Connection, Tls
from ._exchange import Plan, R
from ._operations import algebra, alignment, feeds, projection, series
from ._streams import AsyncIntegrator, AsyncRepairer, Integrator, Repairer

_P = ParamSpec("_P")
_S = TypeVar("_S")


def _as_method(method: Any, operation: Any, result: Any = None) -> None:
    """Give the method the operation's name, documentation and signature, for help() and editors."""
    signature = inspect.signature(operation)
    this = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
    functools.update_wrapper(method, operation, ("__name__", "__qualname__", "__doc__"))
    method.__signature__ = signature.replace(
        parameters=[this, *signature.parameters.values()],
        return_annotation=result or get_args(signature.return_annotation)[0],
    )


def _blocking_call(operation: Callable[_P, Plan[R]]) -> Callable[Concatenate["Client", _P], R]:
    def method(self: "Client", /, *args: _P.args, **kwargs: _P.kwargs) -> R:
        return _blocking.run(operation(*args, **kwargs), self._transport)

    _as_method(method, operation)
    return method


def _async_call(
    operation: Callable[_P, Plan[R]],
) -> Callable[Concatenate["AsyncClient", _P], Coroutine[Any, Any, R]]:
    async def method(self: "AsyncClient", /, *args: _P.args, **kwargs: _P.kwargs) -> R:
        return await _asyncio.run(operation(*args, **kwargs), self._transport)

    _as_method(method, operation)
    return method


def _opener(
    operation: Callable[_P, feeds.Feed[R]], stream: Callable[[feeds.Feed[R], Any], _S]
) -> Callable[Concatenate[Any, _P], _S]:
    def method(self: Any, /, *args: _P.args, **kwargs: _P.kwargs) -> _S:
        return stream(operation(*args, **kwargs), self._transport.stream())

    _as_method(method, operation, stream)
    return method


class Client:
    """A connection to Rotamend, which threads may share.

    `address` is HOST:PORT or unix:PATH; a list of them is used in turn. `timeout` is each call's
    default, in seconds. While no server is available, a call waits and tries again `retries` times.
    """

    def __init__(
        self,
        address: str | Sequence[str] = DEFAULT_ADDRESS,
        *,
        tls: Tls | None = None,
        token: str | None = None,
        timeout: float = 60.0,
        retries: int = 5,
    ) -> None:
        connection = Connection(grpc, address, tls, token, timeout, retries)
        self._transport: _blocking.Transport = _blocking.Calls(connection)

    project = _blocking_call(projection.project)
    repair = _blocking_call(projection.repair)
    inspect = _blocking_call(projection.inspect)
    align = _blocking_call(alignment.align)
    average = _blocking_call(alignment.average)
    convert = _blocking_call(algebra.convert)
    compose = _blocking_call(algebra.compose)
    apply = _blocking_call(algebra.apply)
    power = _blocking_call(algebra.power)
    distance = _blocking_call(algebra.distance)
    between = _blocking_call(algebra.between)
    decompose = _blocking_call(algebra.decompose)
    random = _blocking_call(algebra.random)
    interpolate = _blocking_call(series.interpolate)
    slerp = _blocking_call(series.slerp)
    integrate = _blocking_call(series.integrate)
    calibrate = _blocking_call(series.calibrate)
    integrator = _opener(feeds.integrator, Integrator)
    repairer = _opener(feeds.repairer, Repairer)

    def close(self) -> None:
        self._transport.close()

    def __enter__(self: _S) -> _S:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def client_over(transport: _blocking.Transport) -> Client:
    client = Client.__new__(Client)
    client._transport = transport
    return client


class AsyncClient:
    """`Client` for asyncio: the same arguments and the same methods, to be awaited."""

    def __init__(
        self,
        address: str | Sequence[str] = DEFAULT_ADDRESS,
        *,
        tls: Tls | None = None,
        token: str | None = None,
        timeout: float = 60.0,
        retries: int = 5,
    ) -> None:
        self._transport = _asyncio.Calls(
            Connection(grpc.aio, address, tls, token, timeout, retries)
        )

    project = _async_call(projection.project)
    repair = _async_call(projection.repair)
    inspect = _async_call(projection.inspect)
    align = _async_call(alignment.align)
    average = _async_call(alignment.average)
    convert = _async_call(algebra.convert)
    compose = _async_call(algebra.compose)
    apply = _async_call(algebra.apply)
    power = _async_call(algebra.power)
    distance = _async_call(algebra.distance)
    between = _async_call(algebra.between)
    decompose = _async_call(algebra.decompose)
    random = _async_call(algebra.random)
    interpolate = _async_call(series.interpolate)
    slerp = _async_call(series.slerp)
    integrate = _async_call(series.integrate)
    calibrate = _async_call(series.calibrate)
    integrator = _opener(feeds.integrator, AsyncIntegrator)
    repairer = _opener(feeds.repairer, AsyncRepairer)

    async def close(self) -> None:
        await self._transport.close()

    async def __aenter__(self: _S) -> _S:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
