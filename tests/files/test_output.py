import pytest

from rotamend_server.files import output
from rotamend_server.files.errors import FileError


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def chunks():
        yield b"new"
        raise KeyboardInterrupt

    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    with pytest.raises(KeyboardInterrupt):
        output.save("link", chunks())
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {
        "real": "old",
        "link": "old",
    }
    output.save("link", [b"new"])
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == (
        "new",
        0o640,
    )
    with pytest.raises(FileError, match="cannot be written"):
        output.save("absent/out", [b""])
