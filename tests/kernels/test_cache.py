"""The kernel cache may be damaged, full, read-only or from another machine."""

import os
import shutil
import sys

import numpy as np
import pytest

from rotamend import Status
from rotamend_server.kernels.foundations import cache, levels
from tests.cli.support import ESTIMATE
from tests.servers import Server, patched
from tests.support import rotamend_process, run

FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
# Needs the smallest kernels, and so compiles quickly.
USE = """
import rotamend_server
print(rotamend_server.embedded().repair([0, 0, 0, 1.01], format="quat_xyzw").rotation)
"""
DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "one bit": lambda data: data[:-999] + bytes([data[-999] ^ 1]) + data[-998:],
    "zeros": lambda data: bytes(len(data)),
}


@pytest.fixture
def warm(server, tmp_path):
    """The one file of a copy of a full cache, in another place and of another date."""
    folder, name = tmp_path / cache.folder().name, f"{levels.level()}.kernels"
    folder.mkdir()
    return shutil.copyfile(cache.folder() / name, folder / name)


def embedded(folder, prelude=""):
    env = os.environ | {"ROTAMEND_CACHE_DIR": str(folder)}
    done = run(sys.executable, "-c", prelude + USE, env=env)
    assert done.stdout == "[0. 0. 0. 1.]\n"
    return done.stderr


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_found_and_told_once(warm, tmp_path, monkeypatch, caplog, damage):
    monkeypatch.setenv("ROTAMEND_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "_said", set())
    assert cache.read(warm.stem)
    warm.write_bytes(DAMAGE[damage](warm.read_bytes()))
    assert cache.read(warm.stem) == cache.read(warm.stem) == {}
    assert caplog.text.count("is damaged") == 1


@pytest.mark.sweep
def test_workers_heal_the_cache_once_for_all(warm, tmp_path):
    # Only the two smallest modules are really compiled.
    mostly_done = f"""
import pickle
from rotamend_server.runtime.compilation import compilers
modules, start = compilers._modules()[:2], compilers.Compilation.__init__
compilers._modules = modules.copy
def __init__(self, level):
    start(self, level)
    known = pickle.loads(open({str(cache.folder() / warm.name)!r}, "rb").read()[32:])
    self.bundle = {{k: v for k, v in known.items() if k.rpartition(".")[0] not in modules}}
compilers.Compilation.__init__ = __init__
"""
    warm.write_bytes(b"")
    with (
        Server(command=patched(mostly_done), workers=2, cache_dir=tmp_path) as server,
        server.client() as client,
    ):
        assert client.project(np.eye(3)).status == Status.OK
    assert [len(server.events(each)) for each in ("damaged", "kernels for", "replacing")] == [
        1,
        1,
        0,
    ]
    assert server.events("compiled")[-1]["done"] == server.events("compiled")[0]["total"]
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [warm]
    with Server(cache_dir=tmp_path) as server:
        assert not server.events("compil")


@pytest.mark.sweep
def test_a_program_heals_its_own_files(tmp_path):
    assert embedded(tmp_path).count("compiling") == 1
    for file in tmp_path.rglob("*.kernels"):
        file.write_bytes(DAMAGE["cut"](file.read_bytes()))
    assert embedded(tmp_path).count("is damaged") == 1
    assert embedded(tmp_path) == ""


@pytest.mark.sweep
def test_a_full_disk_only_slows_a_program(tmp_path):
    assert embedded(tmp_path, FULL_DISK).count("cannot cache kernels") == 1
    assert not [each for each in tmp_path.rglob("*") if each.is_file()]


def test_a_full_disk_only_slows_a_server(warm, tmp_path):
    compiled_at_once = f"""
import pickle
from rotamend_server.runtime.compilation.compilers import Compilation
def advance(self, seconds):
    self.bundle, self.done = pickle.loads(open({str(warm)!r}, "rb").read()[32:]), self.total
Compilation.advance = advance
"""
    command, empty = patched(FULL_DISK + compiled_at_once), tmp_path / "empty"
    with Server(command=command, cache_dir=empty) as server, server.client() as client:
        assert client.project(np.eye(3)).status == Status.OK
    assert len(server.events("cannot cache kernels")) == 1
    assert not [each for each in empty.rglob("*") if each.is_file()]


def test_a_read_only_cache_serves_another_processor_of_its_level(warm, tmp_path):
    elsewhere = """
import sys, llvmlite.binding
llvmlite.binding.get_host_cpu_name = lambda: "generic"
def forbid(event, arguments):
    if event in ("os.mkdir", "os.rename") and "__pycache__" not in str(arguments[0]):
        raise OSError(30, "Read-only file system")
sys.addaudithook(forbid)
"""
    with Server(command=patched(elsewhere), cache_dir=tmp_path) as server:
        assert [each["message"] for each in server.events("")] == ["serving"]
    assert embedded(tmp_path, elsewhere) == ""


@pytest.mark.sweep
def test_a_kernel_that_will_not_load_is_compiled_again(warm, tmp_path, monkeypatch):
    monkeypatch.setenv("ROTAMEND_CACHE_DIR", str(tmp_path))
    cache.write(warm.stem, dict.fromkeys(cache.read(warm.stem), b"no pickle"))
    assert embedded(tmp_path).count("cannot load a cached kernel") == 1


@pytest.mark.sweep
def test_kernels_compile_if_numba_lacks_its_private_parts(warm, tmp_path):
    prelude = "from numba.core.compiler import CompileResult; del CompileResult._rebuild"
    assert embedded(tmp_path, prelude).count("lacks the parts") == 1


def test_with_numbas_jit_disabled_cached_kernels_run_and_the_lack_of_them_is_told(warm, tmp_path):
    prelude = "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'"
    assert embedded(tmp_path, prelude) == ""
    env = os.environ | {"ROTAMEND_CACHE_DIR": str(tmp_path / "empty")}
    done = run(*patched(prelude), "inspect", ESTIMATE, env=env, check=False)
    assert (done.returncode, "run `rotamend compile` once" in done.stderr) == (2, True)


@pytest.mark.sweep
def test_a_server_goes_on_when_its_compilers_die(tmp_path):
    with Server(cache_dir=tmp_path, ready=False) as server:
        for child in server.wait_for_children("spawn_main"):
            child.kill()
        server.wait_for("compiles the rest itself")
        server.wait_for("as they are needed")
        assert server.stop() == 0


@pytest.mark.sweep
def test_a_programs_numba_settings_stay_as_they_were(tmp_path):
    watch = """
import atexit, os, sys, numba, rotamend_server
def settings():
    return {k: v for k, v in vars(numba.config).items() if k.isupper()}, dict(os.environ)
before = settings()
atexit.register(lambda: print("same" if settings() == before else "changed", file=sys.stderr))
"""
    assert embedded(tmp_path, watch).endswith("same\n")


@pytest.mark.skipif(len(levels.LEVELS) == 1, reason="only x86 has several levels")
@pytest.mark.parametrize(
    ("lacking", "variables", "expected"),
    [
        ([], {}, "x86-64-v4"),
        (["avx512bw"], {}, "x86-64-v3"),
        (["fma"], {}, "x86-64"),
        ([], {"NUMBA_CPU_NAME": "x86-64-v3"}, "x86-64-v3"),
        ([], {"NUMBA_CPU_NAME": "haswell"}, None),
        ([], {"NUMBA_ENABLE_AVX": "0"}, None),
    ],
)
def test_the_level_follows_the_features(monkeypatch, lacking, variables, expected):
    features = {name: name not in lacking for name in levels.binding.get_host_cpu_features()}
    monkeypatch.setattr(levels.binding, "get_host_cpu_features", lambda: features)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert levels.level.__wrapped__() == expected


def test_compile_leaves_a_full_cache_alone_and_names_a_bad_folder(warm, tmp_path):
    done = rotamend_process("compile", "--cache-dir", tmp_path)
    assert (done.stdout, done.stderr) == (f"the kernels for {warm.stem} are in {warm.parent}\n", "")
    done = rotamend_process("compile", "--cache-dir", warm, check=False)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: cannot write the kernel cache in {warm}")


def test_the_key_covers_every_module_of_ours_that_kernels_import():
    script = """
import sys
from importlib import import_module
from rotamend_server.kernels.foundations import cache
for source in cache.SOURCES:
    parts = source.with_suffix("").parts
    import_module(".".join(parts[len(parts) - parts[::-1].index("rotamend_server") - 1 :]))
ours = (each for name, each in sys.modules.items() if name.startswith("rotamend_server."))
print(sorted({each.__file__ for each in ours} - set(map(str, cache.SOURCES))))
"""
    assert run(sys.executable, "-c", script).stdout.strip() == "[]"
