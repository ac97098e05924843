"""Runs the shipped Envoy on loopback, with a server behind it, until it is interrupted."""

import argparse
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import yaml

DEPLOY = Path(__file__).parent.parent / "deploy"


def local_config(
    port: int,
    replicas: list[int],
    admin: int | None = None,
    origins: list[str] | None = None,
    tls: list[str] | None = None,
) -> str:
    """The shipped configuration, on these ports of loopback. `tls` is a certificate and a key."""
    config = yaml.safe_load((DEPLOY / "envoy.yaml").read_text())

    def address(number: int) -> dict:
        return {"socket_address": {"address": "127.0.0.1", "port_value": number}}

    (listener,), (cluster,) = config["static_resources"].values()
    listener["address"], config["admin"] = address(port), admin and {"address": address(admin)}
    # By default, a second Envoy would share the port without a word.
    listener["enable_reuse_port"] = False
    endpoints = [{"endpoint": {"address": address(each)}} for each in replicas]
    cluster["load_assignment"]["endpoints"][0]["lb_endpoints"] = endpoints

    (chain,) = listener["filter_chains"]
    (host,) = chain["filters"][0]["typed_config"]["route_config"]["virtual_hosts"]
    allowed = host["typed_per_filter_config"]["envoy.filters.http.cors"][
        "allow_origin_string_match"
    ]
    allowed += [{"exact": each.rstrip("/")} for each in origins or []]
    if tls:
        chain |= yaml.safe_load((DEPLOY / "envoy-tls.yaml").read_text())
        (files,) = chain["transport_socket"]["typed_config"]["common_tls_context"][
            "tls_certificates"
        ]
        files["certificate_chain"]["filename"], files["private_key"]["filename"] = map(str, tls)
    return yaml.safe_dump({name: part for name, part in config.items() if part})


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8080)
    parser.add_argument("--origin", action="append", help="A web origin that may call.")
    parser.add_argument(
        "--tls", nargs=2, metavar=("CERT", "KEY"), help="Serve TLS, with these files."
    )
    options, scripts, behind = parser.parse_args(), Path(sys.executable).parent, free_port()
    # Envoy would report these two amid its whole configuration.
    try:
        socket.create_server(("127.0.0.1", options.port)).close()
        for file in options.tls or []:
            Path(file).read_bytes()
    except OSError as error:
        sys.exit(str(error))
    config = local_config(options.port, [behind], None, options.origin, options.tls)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as stack:

        def start(*command: object) -> subprocess.Popen:
            process = stack.enter_context(subprocess.Popen(list(map(str, command))))
            stack.callback(process.terminate)
            return process

        address = f"127.0.0.1:{behind}"
        server = start(scripts / "rotamend", "serve", "--listen", address)
        health = [scripts / "rotamend", "health", "--server", address]
        while subprocess.run(health, capture_output=True).returncode:
            if server.poll() is not None:
                sys.exit("the server did not start")
        envoy = start(
            scripts / "envoy", "--disable-hot-restart", "-l", "error", "--config-yaml", config
        )
        time.sleep(1)  # For Envoy's first health check.
        if envoy.poll() is None:
            scheme = "https" if options.tls else "http"
            print(f"gRPC, gRPC-Web and JSON on {scheme}://127.0.0.1:{options.port}", flush=True)
        while server.poll() is None and envoy.poll() is None:
            time.sleep(0.2)
        sys.exit("Envoy or the server has stopped")


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main()
