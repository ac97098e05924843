"""The options that several commands share."""

import dataclasses
import functools
import importlib.util
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import typer

import rotamend
import rotamend_server
from rotamend._shared.connection import DEFAULT_ADDRESS

from ..files import scales
from ..files.columns.layout import FORMATS
from ..files.columns.robots import ROBOTS
from ..files.tables.headings import METRES
from ..files.tables.table import Array
from ..runtime.security.credentials import client_token

# A file can be far larger than a usual call.
_FILE_TIMEOUT_SECONDS = 600.0


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a dataclass, each field of which Typer then sees as an option."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if dataclasses.is_dataclass(each.annotation)
    }

    @functools.wraps(command)
    def expanded(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )
        command(**values)

    parameters = [each for each in own if each.name not in groups]
    parameters += [
        each for group in groups.values() for each in inspect.signature(group).parameters.values()
    ]
    vars(expanded).update(
        __signature__=inspect.Signature(
            [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
        )
    )
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded


def positive(value: float | list[float] | None) -> Any:
    if not all(
        0 < each < math.inf
        for each in (value if isinstance(value, list) else [value])
        if each is not None
    ):
        raise typer.BadParameter("must be positive and finite")
    return value


def numbers(text: str | None, count: int, flag: str) -> Array | None:
    if text is None:
        return None
    try:
        return np.array([float(each) for each in text.replace(",", " ").split()]).reshape(count)
    except ValueError:
        raise typer.BadParameter(
            f"must be {count} numbers with commas between", param_hint=flag
        ) from None


def _plot_file(path: str | None) -> str | None:
    if path is not None and not path.lower().endswith((".png", ".svg")):
        raise typer.BadParameter("must end in .png or .svg")
    if path is not None and not importlib.util.find_spec("matplotlib"):
        raise typer.BadParameter("needs Matplotlib: install Rotamend with its `plot` extra")
    return path


def _one_of(*allowed: str) -> Callable[[list[str] | None], list[str] | None]:
    def check(values: list[str] | None) -> list[str] | None:
        values = [each.lower().replace("µ", "u").replace("μ", "u") for each in values or []]
        if not set(values) <= {*allowed, "auto"}:
            raise typer.BadParameter(f"must be one of {', '.join(allowed)}")
        return values

    return check


def _hint(text: str, *allowed: str, metavar: str = "") -> Any:
    check = _one_of(*allowed) if allowed else None
    return typer.Option(help=text, callback=check, metavar=metavar or "|".join(allowed))


File = Annotated[
    str,
    typer.Argument(help="A text file, a .npy or .mat file, a robot log, or - for standard input."),
]
Output = Annotated[
    str, typer.Option("--output", "-o", metavar="OUT", help="The file to write, or -.")
]
Plot = Annotated[
    str | None,
    typer.Option(metavar="FILE", callback=_plot_file, help="Draw the result as PNG or SVG."),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in place of the summary.")
]
MaxUncertainty = Annotated[
    float | None,
    typer.Option(
        metavar="DEGREES", min=0, help="A fit with a wider 95% bound is AMBIGUOUS. Default: 20."
    ),
]
InitialXyzw = Annotated[
    str | None, typer.Option(metavar="X,Y,Z,W", help="The attitude at the first stamp.")
]
CacheDir = Annotated[
    Path | None,
    typer.Option(
        envvar="ROTAMEND_CACHE_DIR", help="Where compiled kernels are kept.", metavar="FOLDER"
    ),
]
OutputLayout = Literal["tum", "kitti", "euroc", "csv"]
To = Annotated[
    OutputLayout | None,
    typer.Option(
        help="The output's layout. Default: csv if OUT ends so; else tum, or kitti without stamps."
    ),
]


@dataclass(frozen=True)
class Reading:
    """Each may be given once, or once for each input file."""

    topic: Annotated[
        list[str] | None, _hint("The series of a robot log, or /tf:PARENT:CHILD.", metavar="NAME")
    ] = None
    format: Annotated[
        list[str] | None, _hint("The input's layout; csv goes by its header.", *FORMATS, "csv")
    ] = None
    columns: Annotated[
        list[str] | None,
        _hint(
            "What the columns hold: t,x,y,z,qw,qx,qy,qz (_ skips one), or t=2,x=pos_x,...",
            metavar="ROLES",
        ),
    ] = None
    body: Annotated[
        list[str] | None, _hint("The body or sensor, in a table with several.", metavar="NAME")
    ] = None
    robot: Annotated[
        list[str] | None, _hint("The maker whose convention and units the poses have.", *ROBOTS)
    ] = None
    quaternion_order: Annotated[
        list[str] | None, _hint("Where the scalar stands.", "xyzw", "wxyz")
    ] = None
    time_unit: Annotated[
        list[str] | None, _hint("The unit of the stamps.", "s", "ms", "us", "ns")
    ] = None
    angle_unit: Annotated[
        list[str] | None, _hint("The unit of angles, rotation vectors and rates.", "rad", "deg")
    ] = None
    length_unit: Annotated[list[str] | None, _hint("The unit of positions.", *METRES)] = None
    times: Annotated[
        list[str] | None, _hint("Take the stamps from this file, one for each row.", metavar="FILE")
    ] = None
    sample_rate: Annotated[
        list[float] | None,
        typer.Option(metavar="HZ", callback=positive, help="Stamp the rows at this rate."),
    ] = None
    resets: Annotated[
        list[str] | None, _hint("What becomes of the jumps of PX4's estimator.", "keep", "remove")
    ] = None

    def inputs(self, *files: str | None) -> list[str | None]:
        """These files, and those that the flags name."""
        return [*files, *(self.times or [])]


def _checked(text: str, metavar: str, check: Callable[[str], object]) -> Any:
    def callback(value: str | None) -> str | None:
        try:
            if value is not None:
                check(value)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None
        return value

    return typer.Option(help=text, metavar=metavar, callback=callback)


def _unit(text: str, known: dict[str, float]) -> Any:
    return _checked(text, "UNIT", functools.partial(scales.factor, known=known))


def _axes(sensor: str) -> Any:
    text = f"Which axes of the {sensor} are the body's x, y and z, such as y,x,-z."
    return _checked(text, "AXES", functools.partial(scales.on_axes, np.eye(3)))


@dataclass(frozen=True)
class Gyro:
    gyro_unit: Annotated[
        str | None, _unit("rad/s, deg/s, or the counts in one, such as 16.4/deg/s.", scales.RATES)
    ] = None
    gyro_axes: Annotated[str | None, _axes("gyro")] = None


@dataclass(frozen=True)
class Imu(Gyro):
    accel_unit: Annotated[
        str | None,
        _unit("m/s2, g, mg, or the counts in one, such as 16384/g.", scales.ACCELERATIONS),
    ] = None
    accel_axes: Annotated[str | None, _axes("accelerometer")] = None
    mag_axes: Annotated[str | None, _axes("magnetometer")] = None
    mag_topic: Annotated[
        str | None, typer.Option(metavar="NAME", help="The magnetometer, in a log with several.")
    ] = None


def _remote(name: str, text: str, metavar: str = "FILE") -> Any:
    return typer.Option(envvar=f"ROTAMEND_{name}", help=text, metavar=metavar)


@dataclass(frozen=True)
class Remote:
    server: Annotated[
        str | None,
        _remote(
            "SERVER",
            "The server to use: HOST:PORT or unix:PATH, or several with commas.",
            "ADDRESS",
        ),
    ] = None
    tls: Annotated[
        bool,
        typer.Option(
            "--tls", envvar="ROTAMEND_TLS", help="Use TLS, trusting the public authorities."
        ),
    ] = False
    ca: Annotated[Path | None, _remote("CA", "Use TLS, trusting this authority (PEM).")] = None
    client_cert: Annotated[
        Path | None, _remote("CLIENT_CERT", "This client's certificate, for mutual TLS.")
    ] = None
    client_key: Annotated[Path | None, _remote("CLIENT_KEY", "The key of that certificate.")] = None
    server_name: Annotated[
        str | None, _remote("SERVER_NAME", "The name in the server's certificate.", "NAME")
    ] = None
    token_file: Annotated[
        Path | None,
        _remote("TOKEN_FILE", "Send the bearer token in this file, or else ROTAMEND_TOKEN."),
    ] = None
    timeout: Annotated[
        float | None, _remote("TIMEOUT", "Give up on a server after this long.", "SECONDS")
    ] = None

    def connection(self, default_timeout: float) -> dict[str, Any]:
        secure = self.tls or self.ca or self.client_cert or self.client_key or self.server_name
        tls = rotamend.Tls(
            ca=self.ca, cert=self.client_cert, key=self.client_key, server_name=self.server_name
        )
        return {
            "address": (self.server or DEFAULT_ADDRESS).split(","),
            "tls": tls if secure else None,
            "token": client_token(self.token_file),
            "timeout": default_timeout if self.timeout is None else self.timeout,
        }

    def client(self) -> rotamend.Client:
        return (
            rotamend.Client(**self.connection(_FILE_TIMEOUT_SECONDS))
            if self.server
            else rotamend_server.embedded()
        )
