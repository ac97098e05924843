import re
import shlex
import sys

import pytest
from typer.main import get_command

from rotamend_server.cli.app import application
from tests.cli.support import command
from tests.support import ROOT, blocks, run

PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", sorted(page for page in PAGES if blocks(page, "python")))
def test_python_examples_run(server, page):
    program = "\n".join(blocks(page, "python")).replace("127.0.0.1:50051", server.address)
    printed = run(sys.executable, "-c", program, cwd=ROOT).stdout
    assert all(promised in printed for promised in re.findall(r"print\(.*  # (.*)", program))


@pytest.mark.parametrize("page", ["README.md", "cli.md", "guide.md"])
def test_commands_run_as_typed(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    commands = re.findall(r"^rotamend (.*)", "".join(blocks(page, "sh")), re.MULTILINE)
    assert commands
    for typed in commands:
        assert command(*shlex.split(typed))


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./]*)#?([\w-]*)\)", text(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path.name), re.MULTILINE)
            assert anchor in [
                re.sub("[',]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_every_setting_is_a_variable_and_documented_with_its_default():
    for option in get_command(application()).commands["serve"].params:
        (flag,) = option.opts
        assert option.envvar == "ROTAMEND_" + option.name.upper()
        assert f"`{flag}`" in text("operations.md")
        if option.default is not None:
            (stated,) = re.findall(
                rf"^\| `{flag}` \| `?([^ `]+)", text("operations.md"), re.MULTILINE
            )
            assert type(option.default)(stated) == option.default
