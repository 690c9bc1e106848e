"""The log of who changed what, and when."""

from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from data.messages import Message
from data.store import open_store
from data.store.operation_tables import audit_log
from services.actors import Actor


@dataclass(frozen=True)
class Entry:
    id: int
    at: datetime
    actor: str
    action: str
    subject: str
    description: Message


def record(
    connection: sa.Connection, actor: Actor, action: str, subject: object, description: Message
) -> None:
    """Log a change in the transaction that makes it, so that neither exists without the other.

    `action` is a fixed word for programs, such as `undo`, and `subject` the id of the thing.
    """
    connection.execute(
        audit_log.insert().values(
            at=datetime.now(UTC),
            actor=actor.name,
            action=action,
            subject=str(subject),
            description=description.to_json(),
        )
    )


def entries(actor: Actor, limit: int | None = None) -> list[Entry]:
    """Newest first."""
    actor.require("administrator")
    with open_store().reading() as connection:
        rows = connection.execute(audit_log.select().order_by(audit_log.c.id.desc()).limit(limit))
        return [
            Entry(r.id, r.at, r.actor, r.action, r.subject, Message.from_json(r.description))
            for r in rows
        ]
