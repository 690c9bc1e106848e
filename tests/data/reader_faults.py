"""Work for `read_safely` that goes wrong in a child, which finds it here by name."""

import os
import signal
import sys


def misbehave(uploads, progress, allowance):
    allowance.require(False)
    order, hoard = uploads[0].file.read().decode(), []
    print(order)  # as a library might
    if order == "abort":
        print("a backtrace", file=sys.stderr, flush=True)
        os.abort()
    if order == "swell":
        hoard.append(b"x" * 120_000_000)
    while order in ("swell", "spin"):
        pass
    if order == "allocate":
        bytes(1 << 60)
    if order == "signal":
        os.kill(os.getpid(), signal.SIGTERM)
    return {"answer": bytes(6_000_000), "signal": os.nice(0)}[order]
