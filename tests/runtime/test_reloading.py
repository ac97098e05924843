"""Tokens and certificates change while the server runs."""

import os
import signal

import numpy as np
import pytest
import trustme

import rotamend
from rotamend import Tls
from rotamend_server.runtime.security.reloading import Watched
from tests.servers import Server, patched, scrape, wait_until

# Enough new connections to reach both workers.
TRIES = 16


def answers(server, **options):
    def accepted():
        try:
            with server.client(retries=0, **options) as client:
                return client.random(1) is not None
        except (rotamend.AuthenticationError, rotamend.UnavailableError):
            return False

    return {accepted() for _ in range(TRIES)}


@pytest.mark.parametrize("workers", [1, 2])
def test_tokens_follow_their_file_and_survive_a_bad_one(tmp_path, workers):
    file = tmp_path / "tokens"
    file.write_text("old\n")
    with Server(token_file=file, workers=workers, metrics_listen="127.0.0.1:0") as server:
        file.write_text("new\n")
        wait_until(lambda: answers(server, token="new") == {True})
        assert answers(server, token="old") == {False}

        file.write_text("# nothing yet\n")
        assert "only comments" in server.wait_for("keeping the old tokens")[0]["cause"]
        assert scrape(server, "stale_secrets") == 1
        if workers > 1:
            os.kill(server.events("serving")[0]["pid"], signal.SIGKILL)
            server.wait_for("serving", 3)
            assert scrape(server, "replaced_workers_total") == 1
        assert answers(server, token="new") == {True}
        assert len(server.events("keeping the old")) == 1


@pytest.mark.parametrize("workers", [1, 2])
def test_sighup_reloads_and_ends_only_the_streams_of_revoked_tokens(tmp_path, workers):
    file = tmp_path / "tokens"
    file.write_text("kept\nrevoked\n")
    never = "import rotamend_server.runtime.processes.resources as it; it._CHECK_SECONDS = 1e9"
    flags = {"token_file": file, "workers": workers, "metrics_listen": "127.0.0.1:0"}
    with (
        Server(command=patched(never), **flags) as server,
        server.client(token="kept") as kept,
        server.client(token="revoked") as revoked,
    ):
        feeds = [kept.repairer(), revoked.repairer()]
        for feed in feeds:
            feed.send(np.eye(3))
        wait_until(lambda: scrape(server, "open_streams") == 2)
        file.write_text("kept\n")
        for pid in {server.process.pid, *(each["pid"] for each in server.events("serving"))}:
            os.kill(pid, signal.SIGHUP)
        wait_until(lambda: scrape(server, "open_streams") == 1)
        feeds[0].send(np.eye(3))
        with pytest.raises(rotamend.AuthenticationError, match="no longer accepted"):
            feeds[1].send(np.eye(3))
        assert not server.events("replacing")


def issue(folder):
    authority = trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    folder.mkdir()
    authority.cert_pem.write_to_path(folder / "ca")
    issued.cert_chain_pems[0].write_to_path(folder / "cert")
    issued.private_key_pem.write_to_path(folder / "key")
    return Tls(ca=folder / "ca", cert=folder / "cert", key=folder / "key")


def test_certificates_follow_a_swapped_link_and_survive_a_bad_key(tmp_path):
    old, new, live = issue(tmp_path / "old"), issue(tmp_path / "new"), tmp_path / "live"
    live.symlink_to("old")
    flags = {"tls_cert": live / "cert", "tls_key": live / "key", "tls_client_ca": live / "ca"}
    with Server(workers=2, **flags) as server, server.client(tls=old, retries=0) as connected:
        connected.random(1)
        (tmp_path / "next").symlink_to("new")
        (tmp_path / "next").replace(live)
        wait_until(lambda: answers(server, tls=new) == {True})
        assert answers(server, tls=old) == {False}
        assert answers(server, tls=Tls(ca=new.ca, cert=old.cert, key=old.key)) == {False}
        connected.random(1)

        live.unlink()
        issue(live)
        (live / "key").write_bytes(old.key.read_bytes())
        assert "is not the key of" in server.wait_for("keeping the old certificates")[0]["cause"]
        assert answers(server, tls=new) == {True}


def test_a_file_that_is_still_being_written_is_not_taken(tmp_path):
    file = tmp_path / "file"
    file.write_text("old")
    watched, seen = Watched("text", file.read_text, file), []
    for text in ("sec", "secret", "secret"):
        file.write_text(text)
        watched.check(forced=False)
        seen.append(watched.value)
    assert seen == ["old", "old", "secret"]
