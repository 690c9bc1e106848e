"""Installs Zancudo the first time, and starts it: `python start.py`, or Zancudo.cmd on Windows.

With arguments, it runs that `zancudo` command. It needs nothing but Python, and an old one must
get far enough to be told so. Its few messages come before the translations are installed.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import sysconfig
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).absolute().parent
OLDEST_PYTHON = 3, 11
DOWNLOADS = "https://www.python.org/downloads/"


def say(spanish: str, english: str) -> str:
    return english if os.environ.get("ZANCUDO_LANG") == "en" else spanish


def obstacle(version: tuple[int, ...], platform: str) -> str | None:
    """Why the libraries cannot be installed for this Python, where that is known beforehand."""
    if version < OLDEST_PYTHON:
        return say(
            f"Zancudo necesita Python 3.11 o más reciente. Descárguelo de {DOWNLOADS}",
            f"Zancudo needs Python 3.11 or newer. Get it from {DOWNLOADS}",
        )
    if platform in ("win32", "win-arm64"):
        return say(
            f"Zancudo necesita el Python de 64 bits (x64), no el de 32 ni el de ARM: {DOWNLOADS}",
            f"Zancudo needs the 64-bit (x64) Python, not the 32-bit or the ARM one: {DOWNLOADS}",
        )
    if platform == "darwin-x86_64":
        return say(
            "Zancudo no se puede instalar en un Mac con procesador Intel. Use otro equipo.",
            "Zancudo cannot be installed on a Mac with an Intel processor. Use another computer.",
        )
    return None


def own_platform() -> str:
    # A Mac's Python may be built for both processors.
    return f"darwin-{os.uname().machine}" if sys.platform == "darwin" else sysconfig.get_platform()


def environment_folder() -> Path:
    """On Windows, not in Documents or Desktop: OneDrive would copy it, and paths grow too long."""
    local = os.environ.get("LOCALAPPDATA")
    base = Path(local, "zancudo-python") if local else ROOT / ".venv-start"
    return base / f"{sys.version_info.major}.{sys.version_info.minor}"


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(folder: Path) -> None:
    """Once for each Python and list of libraries. One that was cut short is done again."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(lists + sys.version.encode() + os.fsencode(sys.base_prefix)).hexdigest()
    stamp = folder / "installed"
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    notice = say(
        "Instalando Zancudo. Necesita internet y tarda unos minutos, solo esta vez.",
        "Installing Zancudo. It needs the internet and a few minutes, just this once.",
    )
    print(notice, file=sys.stderr, flush=True)
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
    pip = [str(python_in(folder)), "-m", "pip", "install", "--disable-pip-version-check"]
    for command in (
        [sys.executable, "-m", "venv", str(folder)],
        [*pip, "--only-binary", ":all:", "-r", str(ROOT / "requirements.txt"), str(ROOT)],
    ):
        subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=True)
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int | str:
    if problem := obstacle(sys.version_info[:2], own_platform()):
        return problem
    folder = environment_folder()
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # A second double click waits here. SQLite is the one portable lock that Python brings.
        with closing(sqlite3.connect(folder.parent / "lock", timeout=3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            install(folder)
    except (subprocess.CalledProcessError, OSError, sqlite3.Error) as error:
        cause = "" if isinstance(error, subprocess.CalledProcessError) else f" ({error})"
        return say(
            f"La instalación no terminó{cause}. Revise las líneas anteriores y la conexión, "
            "cierre Zancudo si está abierto, e intente de nuevo. Sus datos no cambiaron.",
            f"The installation did not finish{cause}. Check the lines above and the connection, "
            "close Zancudo if it is open, and try again. Your data did not change.",
        )
    # This folder's code, so that a new version needs no new installation.
    command = [str(python_in(folder)), "-P", "-m", "app", *(arguments or ["serve", "--open"])]
    with subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(ROOT)}) as zancudo:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # it gets Ctrl+C too, and ends in order
        signal.signal(signal.SIGTERM, lambda *_arguments: zancudo.terminate())
        return zancudo.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
