import asyncio
import os
import ssl

import grpc
import numpy as np
import pytest
import trustme
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import rotamend
from rotamend import Status, Tls
from rotamend_server.runtime.security.credentials import exposure_warnings
from rotamend_server.runtime.settings import Settings
from tests.servers import Server, free_port
from tests.support import ROOT, rotamend_process, run, tool


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    folder, ours, theirs = tmp_path_factory.mktemp("pem"), trustme.CA(), trustme.CA()
    ours.cert_pem.write_to_path(folder / "ca")
    theirs.cert_pem.write_to_path(folder / "other-ca")
    for name, authority in (("server", ours), ("client", ours), ("stranger", theirs)):
        issued = authority.issue_cert("127.0.0.1", "rotamend.test")
        issued.cert_chain_pems[0].write_to_path(folder / name)
        issued.private_key_pem.write_to_path(folder / f"{name}-key")
    (folder / "der").write_bytes(ssl.PEM_cert_to_DER_cert((folder / "ca").read_text()))
    (folder / "empty").touch()
    return folder


def works(server, **options):
    with server.client(retries=0, **options) as client:
        return client.project(np.eye(3)).status == Status.OK


def test_tls(pem):
    with Server(tls_cert=pem / "server", tls_key=pem / "server-key") as server:
        assert works(server, tls=Tls(ca=pem / "ca"))
        assert works(server, tls=Tls(ca=pem / "ca", server_name="rotamend.test"))
        for wrong in (
            None,
            Tls(),
            Tls(ca=pem / "other-ca"),
            Tls(ca=pem / "ca", server_name="other.test"),
        ):
            with pytest.raises(rotamend.UnavailableError, match="agree on TLS"):
                works(server, tls=wrong)


def test_mutual_tls(pem):
    with Server(
        tls_cert=pem / "server", tls_key=pem / "server-key", tls_client_ca=pem / "ca"
    ) as server:
        tls = Tls(ca=pem / "ca", cert=pem / "client", key=pem / "client-key")
        assert works(server, tls=tls)
        for wrong in (
            Tls(ca=pem / "ca"),
            Tls(ca=pem / "ca", cert=pem / "stranger", key=pem / "stranger-key"),
        ):
            with pytest.raises(rotamend.UnavailableError):
                works(server, tls=wrong)
        flags = "--ca", tls.ca, "--client-cert", tls.cert, "--client-key", tls.key
        assert rotamend_process("health", "--server", server.address, *flags).stdout == "SERVING\n"

        async def call():
            async with rotamend.AsyncClient(server.address, tls=tls) as client:
                return await client.project(np.eye(3))

        assert asyncio.run(call()).status == Status.OK


def test_tokens_guard_calls_streams_and_reflection_but_not_health(tmp_path):
    (tmp_path / "tokens").write_text(
        "\ufeff# first\nsecret-one\r\n\n  # second\nsecret-two\n", "utf-8"
    )
    with Server(
        env={"ROTAMEND_TOKEN": "secret-three"}, token_file=tmp_path / "tokens", log_level="debug"
    ) as server:
        assert all(works(server, token=f"secret-{each}") for each in ("one", "two", "three"))
        with server.client(token="secret-one") as client, client.repairer() as feed:
            assert feed.send(np.eye(3)).status == Status.OK
        for wrong in (None, "secret-", "secret-one2", "# first", "# second"):
            with pytest.raises(rotamend.AuthenticationError):
                works(server, token=wrong)
            with (
                server.client(token=wrong) as client,
                client.repairer() as feed,
                pytest.raises(rotamend.AuthenticationError),
            ):
                feed.send(np.eye(3))
        with server.channel() as channel, pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
            ProtoReflectionDescriptorDatabase(channel).get_services()
        rotamend_process("health", "--server", server.address)
        sample = ROOT / "examples" / "data" / "estimate.txt"
        rotamend_process(
            "inspect", sample, "--server", server.address, "--token-file", tmp_path / "tokens"
        )
        assert (
            "bearer token"
            in rotamend_process("inspect", sample, "--server", server.address, check=False).stderr
        )
    assert server.events("refused")
    assert "secret" not in "".join(server.log)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"--tls-cert": "server"}, "needs both"),
        ({"--tls-client-ca": "ca"}, "needs both"),
        ({"--tls-cert": "server", "--tls-key": "client-key"}, "is not the key of"),
        ({"--tls-cert": "der", "--tls-key": "server-key"}, "der is not a PEM file"),
        ({"--tls-cert": "server", "--tls-key": "der"}, "der is not an unencrypted key"),
        (
            {"--tls-cert": "server", "--tls-key": "server-key", "--tls-client-ca": "der"},
            "der is not a PEM file",
        ),
        ({"--token-file": "der"}, "not printable ASCII"),
        ({"--tls-cert": "absent", "--tls-key": "server-key"}, "cannot read --tls-cert"),
        ({"--token-file": os.devnull}, "is empty"),
    ],
)
def test_half_set_security_stops_the_start(pem, flags, cause):
    given = [f"{flag}={pem / name}" for flag, name in flags.items()]
    done = rotamend_process("serve", f"--listen=127.0.0.1:{free_port()}", *given, check=False)
    assert done.returncode == 2
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"ca": "der"}, "der is not a PEM file"),
        ({"ca": "empty"}, "empty is not a PEM file"),
        ({"ca": "client-key"}, "client-key is not a PEM file"),
        ({"cert": "client", "key": "server-key"}, "is not the key of"),
    ],
)
def test_a_client_names_a_bad_tls_file_at_once(pem, files, cause):
    with pytest.raises(rotamend.InvalidInputError, match=cause):
        rotamend.Client(tls=Tls(**{role: pem / name for role, name in files.items()}))


def test_a_client_takes_its_tls_files_from_a_pipe(pem):
    reading, writing = os.pipe()
    with open(writing, "wb") as pipe:
        pipe.write((pem / "ca").read_bytes())
    with Server(tls_cert=pem / "server", tls_key=pem / "server-key") as server, open(reading):
        assert works(server, tls=Tls(ca=f"/dev/fd/{reading}"))


def test_a_key_that_only_grpc_refuses_is_a_bad_file(tmp_path):
    both = tmp_path / "key", tmp_path / "cert"
    make = "req", "-x509", "-newkey", "rsa-pss", "-nodes", "-subj", "/CN=test"
    run(tool("openssl"), *make, "-keyout", both[0], "-out", both[1])
    flags = "--listen=127.0.0.1:0", "--tls-key", both[0], "--tls-cert", both[1]
    done = rotamend_process("serve", *flags, check=False)
    assert done.returncode == 2
    assert "kind of key" in done.stderr


def test_listening_beyond_loopback_warns(pem):
    assert not exposure_warnings(Settings())
    assert not exposure_warnings(Settings("[::1]:1"))
    assert len(exposure_warnings(Settings("0.0.0.0:1"))) == 2
    tls = {"tls_cert": pem / "server", "tls_key": pem / "server-key"}
    assert len(exposure_warnings(Settings("0.0.0.0:1", **tls))) == 1
    assert not exposure_warnings(Settings("0.0.0.0:1", **tls, tls_client_ca=pem / "ca"))
