"""Programs written against a release must keep working. `make baseline` records additions."""

import dataclasses
import enum
import inspect
import re
import typing
from pathlib import Path

import typer
from typer.main import get_command

import rotamend
import rotamend_server
from rotamend_server.cli.app import application

RECORD = Path(__file__).with_name("public_api.txt")


def literals(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [value for each in typing.get_args(annotation) for value in literals(each)]


def parameters(name, function):
    yield f"{name}()"
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.name != "self":
            place = "keyword" if each.kind == each.KEYWORD_ONLY else f"position {position}"
            default = "" if each.default is each.empty else f" = {each.default!r}"
            yield f"{name}({each.name}{default}) {place}"
            if each.name not in ("format", "output"):
                yield from (
                    f"{name}({each.name}) takes {value!r}" for value in literals(each.annotation)
                )


def members(name, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"{name}.{each.name} = {each.value}" for each in kind)
    elif issubclass(kind, Exception):
        yield from (f"{name} is {base.__name__}" for base in kind.__mro__[1:-2])
    elif dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind))
        yield from (f"{name}.{each}" for each in ("ok", "as_scipy", "pose") if hasattr(kind, each))
    if name in ("Client", "AsyncClient", "Euler", "Tls", "InvalidInputError", "LimitError"):
        yield from parameters(name, kind)
    if name.endswith(("Client", "Fuser", "Integrator", "Repairer")):
        for attribute, value in inspect.getmembers(kind):
            if not attribute.startswith("_") and name != "AsyncClient":
                yield from (
                    parameters(f"{name}.{attribute}", value)
                    if callable(value)
                    else [f"{name}.{attribute}"]
                )


def surface():
    yield from parameters("rotamend_server.embedded", rotamend_server.embedded)
    yield from (f"Format takes {value!r}" for value in literals(rotamend.Format))
    for name in rotamend.__all__:
        if inspect.isclass(kind := getattr(rotamend, name)):
            yield from members(name, kind)
    callbacks = {
        each.callback.__name__: each.callback for each in application().registered_commands
    }
    for name, command in get_command(application()).commands.items():
        annotations = callbacks[name.replace("-", "_")].__annotations__
        for option in command.params:
            default = " required" if option.required else f" = {option.default!r}"
            variable = f" ${option.envvar}" if option.envvar else ""
            yield from (f"rotamend {name} {flag}{default}{variable}" for flag in option.opts)
            yield from (
                f"rotamend {name} {option.opts[0]} takes {each}"
                for each in literals(annotations[option.name])
            )


def is_widened(line, present):
    """An argument may become optional, and a flag may come to take more than a list of values."""
    if line.endswith(" required"):
        return line.replace(" required", " = None") in present
    if not (choice := re.fullmatch(r"rotamend (\S+) (--\S+) takes (.*)", line)):
        return False
    name, flag, value = choice.groups()
    command = get_command(application()).commands[name]
    (option,) = (each for each in command.params if flag in each.opts)
    return option.process_value(typer.Context(command), value) == value


def test_the_public_surface_is_as_recorded():
    recorded, present = set(RECORD.read_text().splitlines()), set(surface())
    lost = [line for line in recorded - present if not is_widened(line, present)]
    assert not lost, "this would break users' programs"
    assert not present - recorded, "new names are for ever; if they are meant, run make baseline"


def test_the_async_client_mirrors_the_blocking_one():
    def methods(kind):
        return {
            name: inspect.signature(each).parameters
            for name, each in inspect.getmembers(kind)
            if name[0] != "_"
        }

    assert methods(rotamend.AsyncClient) == methods(rotamend.Client)


if __name__ == "__main__":
    lines = RECORD.read_text().splitlines()
    RECORD.write_text("".join(f"{line}\n" for line in dict.fromkeys([*lines, *surface()])))
