import errno
import os
import stat

import pytest

from exactlp.errors import InputError
from exactlp.formats.output import atomic_write, ensure_writable
from exactlp.formats.source import read_source
from tests.processes import posix_only


@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz"])
def test_a_file_appears_only_when_it_is_whole(suffix, tmp_path):
    path = tmp_path / f"café 1.lp{suffix}"
    with atomic_write(path) as file:
        file.write("é\n" * 10_000)
        assert not path.exists()
    assert read_source(path).text == "é\n" * 10_000
    assert (path.stat().st_size < 1000) == bool(suffix)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", ["", ".gz"])
def test_an_interruption_keeps_the_old_file(suffix, tmp_path):
    path = tmp_path / f"m{suffix}"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_full_disk_is_named_and_leaves_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with (
        pytest.raises(InputError, match="lp: No space left"),
        atomic_write(tmp_path / "m.lp") as file,
    ):
        file.write("text")
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_link_and_the_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    with atomic_write(link) as file:
        file.write("new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o600)


@posix_only
def test_a_pipe_is_written_directly_and_its_closing_is_named(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with atomic_write(pipe) as file:
        file.write("text")
    assert os.read(reader, 10) == b"text"
    with pytest.raises(InputError, match="the pipe was closed"), atomic_write(pipe) as file:
        os.close(reader)
        file.write("text")


@posix_only  # the causes are in the words of the system
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("gone/m", "does not exist"),
        ("", "a folder"),
        ("file/m", "Not a directory"),
        ("m" * 300, "too long"),
    ],
)
def test_a_bad_path_is_noticed_beforehand(name, words, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=words):
        ensure_writable(tmp_path / name)


def test_trying_a_path_leaves_no_trace(tmp_path):
    ensure_writable(tmp_path / "m")
    assert not list(tmp_path.iterdir())
