"""One download, with time-outs and retries, and failures that say what happened."""

import time
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

from data.messages import InputError, Message

TIMEOUT_SECONDS = (10.0, 60.0)
PAUSES_SECONDS = (0.5, 2.0, 8.0, 20.0)
_LONGEST_PAUSE_SECONDS = 60
_LARGEST_BODY = 200_000_000
_TRY_AGAIN = {202, 408, 429}  # Socrata answers 202 while it is still working on a query


def fetch(
    url: str,
    tick: Callable[[], None],
    query: Mapping[str, str] | None = None,
    headers: Mapping[str, str] | None = None,
) -> bytes:
    """`tick` is called while waiting, and may raise to stop."""
    import requests

    host, unreachable = urlsplit(url).netloc, 0
    for pause in (*PAUSES_SECONDS, None):
        asked = ""
        try:
            with requests.get(
                url, query, headers=headers, timeout=TIMEOUT_SECONDS, stream=True
            ) as reply:
                status, asked = reply.status_code, reply.headers.get("Retry-After", "")
                if status == 200:
                    body = bytearray()
                    for chunk in reply.iter_content(1 << 18):
                        tick()
                        body += chunk
                        if len(body) > _LARGEST_BODY:
                            raise failure(host, Message("Its answer is far too large."))
                    return bytes(body)
            cause = Message("It answered with status {status}.", status=str(status))
            if status not in _TRY_AGAIN and status < 500:
                break
        except requests.ReadTimeout:
            cause = Message("It took too long to answer.")
        except requests.ConnectionError:
            cause, unreachable = (
                Message("There is no connection; check the internet."),
                unreachable + 1,
            )
            if unreachable > 1:
                break
        except requests.RequestException:
            cause = Message("Its answer was cut short or unreadable.")
        if pause is not None:
            _wait(min(int(asked), _LONGEST_PAUSE_SECONDS) if asked.isdecimal() else pause, tick)
    raise failure(host, cause)


def failure(host: str, cause: Message) -> InputError:
    return InputError(
        "Could not download from {host}. {cause} Nothing was changed.", host=host, cause=cause
    )


def _wait(seconds: float, tick: Callable[[], None]) -> None:
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        tick()
        time.sleep(min(left, 0.25))
