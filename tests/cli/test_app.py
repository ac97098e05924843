import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.cli.support import (
    ESTIMATE,
    REFERENCE,
    command,
)
from tests.support import run

COMMANDS = [
    "serve",
    "health",
    "compile",
    "inspect",
    "repair",
    "convert",
    "align",
    "resample",
    "smooth",
    "integrate",
    "fuse",
    "calibrate",
    "calibrate-mag",
    "reconcile",
]


@pytest.mark.parametrize(
    "arguments",
    [
        ["inspect", ESTIMATE],
        ["repair", ESTIMATE, "-o", "out"],
        ["align", ESTIMATE, REFERENCE],
        ["resample", ESTIMATE, "--rate", 50, "-o", "out"],
        ["calibrate", ESTIMATE, REFERENCE],
    ],
    ids=lambda arguments: arguments[0],
)
def test_plots(tmp_path, arguments):
    command(*arguments, "--plot", "a.png")
    command(*arguments, "--plot", "a.svg")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(name):
    assert f"Example: rotamend {name}" in command(name, "--help")


@pytest.mark.parametrize("flags", [["--help"], ["--version"], ["align", "--help"]])
def test_help_does_not_load_numba(flags):
    imports = run(sys.executable, "-X", "importtime", "-m", "rotamend_server", *flags).stderr
    assert "typer" in imports
    assert "numba" not in imports


def test_the_list_of_commands_cuts_no_summary_short():
    listing = command("--help", terminal_width=78).partition("Commands:\n")[2].splitlines()
    assert [line.split()[0] for line in listing] == COMMANDS
    assert not any(line.endswith("...") for line in listing)


def test_flags_are_grouped():
    own, reading, connection = re.split("Reading:|Connection:", command("align", "--help"))
    assert ("--orientations" in own, "--columns" in reading, "--server" in connection) == (
        True,
    ) * 3


@pytest.mark.parametrize(
    "arguments",
    [
        ["--version"],
        ["--help"],
        ["inspect", ESTIMATE, "--json"],
        ["convert", ESTIMATE, "--to", "tum", "-o", "-"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_full_standard_output_is_an_error_like_any_other(arguments):
    with open("/dev/full", "w") as full:
        words = [sys.executable, "-m", "rotamend_server", *arguments]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].endswith("No space left on device")
    assert "Traceback" not in done.stderr


def test_closed_streams_do_not_keep_a_command_from_its_file():
    words = [sys.executable, "-m", "rotamend_server", "convert", ESTIMATE, "--to", "csv", "-o", "o"]
    subprocess.run(["sh", "-c", '"$@" >&- 2>&-', "sh", *words], check=True)
    with open("o") as written:
        assert written.readline().startswith("t [s],x")
