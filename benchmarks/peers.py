"""The peers that need setting up: Eigen, compiled here, and a bare gRPC echo server."""

import ctypes
import queue
import subprocess
import sys
import tempfile
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import grpc
import numpy as np

_UNLIMITED = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", 0)]
_PIECE_BYTES, _WINDOW = 2**20, 4


def eigen():
    """A function that calls eigen.cpp, or None without a compiler and Eigen."""
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("eigen.cpp"), f"{folder}/eigen.so"
        flags = ["-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC", "-I/usr/include/eigen3"]
        try:
            subprocess.run(["c++", *flags, source, "-o", built], check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            print("Eigen is skipped: it needs a C++ compiler and libeigen3-dev")
            return None
        library = ctypes.CDLL(built)

    def call(name, shape, *arguments):
        result = np.empty(shape)
        given = [shape[0], *arguments, result]
        getattr(library, name)(
            *(
                ctypes.c_long(a) if isinstance(a, int) else ctypes.c_void_p(a.ctypes.data)
                for a in given
            )
        )
        return result

    return call


class Echo:
    def __init__(self, channel):
        self.whole = channel.unary_unary("/bench.Echo/Echo")
        self.stream = channel.stream_stream("/bench.Echo/Stream")

    def pipelined(self, pieces):
        flying = deque()
        for piece in pieces:
            if len(flying) == _WINDOW:
                flying.popleft().result()
            flying.append(self.whole.future(piece))
        for call in flying:
            call.result()

    def of(self, *arrays):
        """A call that echoes these arrays' bytes, in pipelined pieces if they are many."""
        data = b"".join(array.tobytes() for array in arrays)
        pieces = [data[k : k + _PIECE_BYTES] for k in range(0, len(data), _PIECE_BYTES)]
        return (lambda: self.whole(data)) if len(pieces) == 1 else lambda: self.pipelined(pieces)


@contextmanager
def ping_pong(method):
    """A function that sends one message on a stream, and waits for its reply."""
    requests = queue.SimpleQueue()
    replies = method(iter(requests.get, None))

    def exchange(message):
        requests.put(message)
        return next(replies)

    yield exchange
    requests.put(None)


@contextmanager
def echo():
    with subprocess.Popen(
        [sys.executable, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        with grpc.insecure_channel(
            f"127.0.0.1:{int(process.stdout.readline())}", _UNLIMITED
        ) as channel:
            yield Echo(channel)
        process.stdin.close()


if __name__ == "__main__":
    handlers = {
        "Echo": grpc.unary_unary_rpc_method_handler(lambda data, _: data),
        "Stream": grpc.stream_stream_rpc_method_handler(lambda messages, _: messages),
    }
    server = grpc.server(
        ThreadPoolExecutor(4),
        [grpc.method_handlers_generic_handler("bench.Echo", handlers)],
        options=_UNLIMITED,
    )
    print(server.add_insecure_port("127.0.0.1:0"), flush=True)
    server.start()
    sys.stdin.read()
    server.stop(0)
