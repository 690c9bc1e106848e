"""How a process learns that it should stop."""

import signal
import sys

if sys.platform == "win32":
    import _winapi
    import msvcrt

    STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGBREAK
else:
    import select

    STOP_SIGNALS = signal.SIGINT, signal.SIGTERM


def has_closed(pipe: int) -> bool:
    """Whether the other end of a pipe that carries nothing has gone. It never waits.

    On Windows, a thread that waits on standard input deadlocks any other that loads SciPy, whose
    Fortran library looks at that input as it starts (numpy issue 24290).
    """
    if sys.platform == "win32":
        try:
            _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe))
        except OSError:
            return True
        return False
    return bool(select.select([pipe], [], [], 0)[0])
