"""The Dockerfile, built and run by Buildah without a container engine.

No image is pulled. Debian's smallest system with its own Python stands in for the base.
"""

import json
import os
import re
import shutil
import ssl

import numpy as np
import pytest

from rotamend import Status
from rotamend_server.kernels.foundations.levels import LEVELS, level
from tests.kernels.test_foundations import FINGERPRINT
from tests.servers import Server
from tests.support import ROOT, close, lacking, run, tool

pytestmark = [pytest.mark.integration, pytest.mark.xdist_group("image")]

PYTHON, BUNDLE = "/opt/rotamend/bin/python", "/etc/ssl/host.pem"


class Container:
    def __init__(self, folder):
        self._buildah = [tool("buildah"), "--storage-driver=vfs"]
        self._buildah += [f"--root={folder / 'storage'}", f"--runroot={folder / 'run'}"]
        self._commit_base(folder / "base")
        flags = "--isolation=chroot", "--pull-never", "--from=localhost/base", "--format=docker"
        self.log = self._do("bud", *flags, "-f", "deploy/Dockerfile", "-t", "rotamend", ".")
        self.config = json.loads(self._do("inspect", "--type=image", "rotamend"))["Docker"][
            "config"
        ]
        self._name = self._do("from", "--pull-never", "localhost/rotamend").strip()

    def _do(self, *arguments):
        done = run(*self._buildah, *arguments, cwd=ROOT)
        return done.stdout + done.stderr * (arguments[0] == "bud")

    def _commit_base(self, root):
        packages = "--include=python3-venv,python-is-python3"
        run(tool("debootstrap"), "--variant=minbase", packages, "bookworm", root)
        # Whom this machine trusts, for a package index behind a proxy.
        shutil.copy(ssl.get_default_verify_paths().cafile, root / BUNDLE[1:])
        name = self._do("from", "scratch").strip()
        self._do("add", name, root, "/")
        settings = f"PIP_CERT={BUNDLE}", "PATH=/usr/sbin:/usr/bin"
        self._do("config", *(f"--env={each}" for each in settings), name)
        self._do("commit", "--rm", name, "localhost/base")

    def command(self, *words, **env):
        settings = (f"--env={name}={value}" for name, value in env.items())
        return [*self._buildah, "run", "--isolation=chroot", *settings, self._name, "--", *words]


@pytest.fixture(scope="module")
def container(tmp_path_factory):
    if os.geteuid():
        lacking("the right to run debootstrap, which only root has,")
    folder = tmp_path_factory.mktemp("image")
    yield Container(folder)
    shutil.rmtree(folder)


def test_it_serves_as_its_own_user_without_compiling(container):
    assert container.config["Cmd"] == ["serve"]
    command = container.command(*container.config["Entrypoint"])
    with Server(command=command) as server, server.client() as client:
        (process,) = server.wait_for_children("bin/python", recursive=True)
        assert set(process.uids()) == {10001}
        fit = client.project(2 * np.eye(3))
        check = container.config["Healthcheck"]["Test"][1:]
        assert run(*container.command(*check, ROTAMEND_SERVER=server.address)).stdout == "SERVING\n"
        row = "0 0 0 0 0 0 0 1.01\n"
        done = run(*command, "repair", "-", "-o", "-", "--server", server.address, input=row)
        process.terminate()
        assert server.process.wait(30) == 0
    assert (fit.status, done.stdout) == (Status.OK, "0 0 0 0 0 0 0 1.0\n")
    close(fit.rotation, np.eye(3))
    assert "1 of" in container.log
    assert not server.events("compil")


def test_each_level_that_runs_here_is_baked_in_and_gives_the_same_bits(container):
    runs = [
        run(*container.command(PYTHON, "-c", FINGERPRINT, NUMBA_CPU_NAME=each))
        for each in LEVELS[: LEVELS.index(level()) + 1]
    ]
    assert {(each.stdout, each.stderr) for each in runs} == {(runs[0].stdout, "")}


def test_it_holds_only_locked_versions(container):
    def pins(text):
        found = re.findall(r"^(\S+)==(\S+)", text, re.MULTILINE)
        return {(re.sub(r"[_.]", "-", name.lower()), version) for name, version in found}

    installed = pins(
        run(*container.command(PYTHON, "-m", "pip", "freeze", "--exclude=rotamend")).stdout
    )
    assert len(installed) > 10
    assert installed <= pins((ROOT / "deploy" / "requirements.txt").read_text())
