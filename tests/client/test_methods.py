"""What help(), editors and readers see of the clients' methods."""

import dataclasses
import doctest
import inspect
import pydoc
import re
import typing

import jedi
import numpy as np
import pytest

import rotamend

METHODS = [name for name in dir(rotamend.Client) if name[0] != "_" and name != "close"]


def entries(method, section):
    text = inspect.getdoc(method)
    block = re.search(rf"^{section}:\n(.*?)\n\n", text, re.MULTILINE | re.DOTALL)[1]
    return set(re.findall(r"^    (\w+): ", block, re.MULTILINE))


@pytest.mark.parametrize("kind", [rotamend.Client, rotamend.AsyncClient])
@pytest.mark.parametrize("name", METHODS)
def test_a_docstring_gives_every_argument_and_field(kind, name):
    method = getattr(kind, name)
    assert entries(method, "Args") == set(inspect.signature(method).parameters) - {"self"}
    result = typing.get_type_hints(method)["return"]
    if result is rotamend.Calibration:
        # Three methods share it, and each gives the fields that it fills.
        sharing = [
            getattr(kind, each)
            for each in METHODS
            if each.startswith("calibrate") and "mag" not in each
        ]
        given = set().union(*(entries(each, "Returns") for each in sharing))
        assert given == {field.name for field in dataclasses.fields(result)}
    elif dataclasses.is_dataclass(result):
        assert entries(method, "Returns") == {field.name for field in dataclasses.fields(result)}
    else:
        assert entries(method, "Returns") == {each for each in dir(result) if each[0] != "_"}


@pytest.mark.parametrize("name", METHODS)
def test_a_docstrings_example_runs(client, name):
    names = {"client": client, "np": np, "rotamend": rotamend}
    example = doctest.DocTestParser().get_doctest(
        getattr(client, name).__doc__, names, name, None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", METHODS)
def test_help_shows_a_short_signature(local, name):
    method = getattr(local, name)
    signature = pydoc.render_doc(method, renderer=pydoc.plaintext).partition(method.__doc__[:20])[0]
    assert "numpy" not in signature
    assert len(signature) < 100 + 55 * len(inspect.signature(method).parameters)


@pytest.fixture
def jedi_alone(tmp_path, monkeypatch):
    """Two processes that share Jedi's cache read each other's half-written files."""
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))


@pytest.mark.usefixtures("jedi_alone")
@pytest.mark.parametrize("kind", ["Client", "AsyncClient"])
def test_an_editor_and_a_notebook_find_the_signature(kind):
    source = f"import rotamend\nclient = rotamend.{kind}()\nclient.calibrate("
    editor = jedi.Script(source, path="edited.py", environment=jedi.InterpreterEnvironment())
    notebook = jedi.Interpreter("client.calibrate(", [{"client": getattr(rotamend, kind)()}])
    for script in (editor, notebook):
        (signature,) = script.get_signatures()
        assert [each.name for each in signature.params][:2] == ["times_a", "rotations_a"]
        assert "time_offset" in signature.docstring()


@pytest.mark.usefixtures("jedi_alone")
def test_an_editor_completes_the_result():
    source = "import rotamend\nrotamend.Client().calibrate().time_"
    script = jedi.Script(source, environment=jedi.InterpreterEnvironment())
    assert [each.name for each in script.complete()] == ["time_offset", "time_offset_uncertainty"]
