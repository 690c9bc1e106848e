"""huey queues of job ids: on SQLite, on the store's Postgres, or on Redis."""

import hashlib
import os
import secrets
import threading
from collections.abc import Callable
from typing import Any

import orjson

from data.messages import InputError
from data.private_files import private_database, private_home, private_lock
from data.settings import queue_url
from data.store import Store, open_store

SHARED = "shared"
_WAIT_SECONDS = 10


class Queue:
    def __init__(self, store: Store, name: str) -> None:
        self._huey = _connect(store, name)
        self._task = self._huey.task(name="job")(_carry)

    def put(self, job_id: str) -> None:
        self._task(job_id)

    def take(self) -> str | None:
        task = self._huey.dequeue()
        return self._huey.execute(task) if task else None

    def is_empty(self) -> bool:
        return not self._huey.pending_count()


_opened: dict[tuple[object, ...], Queue] = {}
_opening = threading.Lock()


def open_queue(name: str) -> Queue:
    store = open_store()
    key = (os.getpid(), store, queue_url(), name)  # a forked child needs its own connections
    with _opening:
        if key not in _opened:
            _opened[key] = Queue(store, name)
        return _opened[key]


def local_queue_name() -> str:
    """The queue of the workers that share this home folder."""
    path = private_home() / "queue-name"
    with private_lock(path):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_hex(8), encoding="ascii")
        return path.read_text(encoding="ascii")


def _carry(job_id: str) -> str:
    return job_id


class _JsonMessages:
    """huey's default is pickle, which would run whatever is written to the queue."""

    def __init__(self, message: Callable[..., Any]) -> None:
        self._message = message

    def serialize(self, message: Any) -> bytes:
        return orjson.dumps(message._asdict())

    def deserialize(self, data: bytes) -> Any:
        return self._message(**orjson.loads(data))


def _connect(store: Store, name: str) -> Any:
    import huey
    from huey.registry import Message

    options = {"results": False, "serializer": _JsonMessages(Message)}
    address = store.engine.url
    # Several stores may share one Redis or one home folder.
    name = f"zancudo_{hashlib.sha256(str(address.database).encode()).hexdigest()[:12]}_{name}"
    if url := queue_url():
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise InputError("This must start with redis://.", field="ZANCUDO_QUEUE_URL")
        import redis

        pool = redis.ConnectionPool.from_url(url, socket_timeout=_WAIT_SECONDS)
        return huey.RedisHuey(name, connection_pool=pool, blocking=False, **options)
    if store.sqlite_file:
        file = private_home() / "queue.db"
        private_database(file)
        return huey.SqliteHuey(
            name, filename=str(file), timeout=_WAIT_SECONDS, fsync=False, **options
        )
    from data.store.postgres import connect

    dsn = address.set(drivername="postgresql").render_as_string(hide_password=False)
    with store.writing():  # two processes that create huey's tables at once would collide
        return huey.PostgresHuey(name, connection=lambda: connect(dsn), blocking=False, **options)
