"""Each new dispatcher of `doubled` stands for a new process: it knows only what is on disk."""

import errno
import pickle
import re

import numba
import pytest
from numba.core import caching

from models import kernel_cache
from models.kernel_cache import cached_njit
from services.compile_cache import CodeFolder
from tools.harness import ROOT


def doubled(x):
    return x + x


def start(argument=21):
    """Whether the kernel came from the cache."""
    kernel = cached_njit()(doubled)
    assert kernel(argument) == 2 * argument
    return bool(kernel.stats.cache_hits)


def still_unpickles(content):
    at = content.index(b"\x7fELF") + 80 if b"\x7fELF" in content else content.index(b".nbc") - 1
    garbled = content[:at] + bytes([content[at] ^ 3]) + content[at + 1 :]
    pickle.loads(garbled)
    return garbled


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel_cache._warn_once.cache_clear()
    return tmp_path


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_compiled_again_and_mended(folder, suffix):
    assert [start(), start()] == [False, True]
    (file,) = folder.rglob(f"*.{suffix}")
    for damage in (lambda _: b"", lambda b: b[:-40], lambda b: bytes(len(b)), still_unpickles):
        file.write_bytes(damage(file.read_bytes()))
        assert [start(), start()] == [False, True]


def test_a_full_disk_warns_once_and_leaves_no_wrong_code(folder, monkeypatch, caplog):
    def full(*_arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    start(21)
    next(folder.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", full)
    # The new index now names the file that holds the code for whole numbers.
    assert [start(0.25), start(0.25)] == [False, False]
    assert caplog.text.count("cannot be kept") == 1


def test_with_no_writable_folder_a_kernel_still_runs(folder, monkeypatch, caplog):
    def refuse(_locator):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert not start()
    assert str(folder) in caplog.text


def test_a_step_under_another_steps_name_is_not_loaded_and_a_failed_write_leaves_nothing(tmp_path):
    steps = CodeFolder(tmp_path)
    steps["one"] = b"code"
    (tmp_path / "one").rename(tmp_path / "other")
    (tmp_path / "blocked").mkdir()
    steps["blocked"] = b"code"
    assert (steps.get("other"), steps.get("blocked")) == (None, None)
    assert {path.name for path in tmp_path.iterdir()} == {"other", "blocked"}


def test_no_kernel_uses_numbas_own_cache():
    files = (
        file for name in ("models", "services", "data") for file in ROOT.glob(f"{name}/**/*.py")
    )
    using = [
        file.name for file in files if re.search(r'\bcache(=|": )True', file.read_text("utf-8"))
    ]
    assert using == ["kernel_cache.py"]  # whose docstring names it


def test_a_command_names_an_unexpected_end_of_file(zancudo, monkeypatch):
    def cut_short(*_arguments, **_options):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("app.commands.backup.back_up", cut_short)
    failed = zancudo("backup", "copia.db")
    assert (failed.exit_code, "Ran out of input" in failed.stderr) == (1, True)
