"""The log of who changed what, and when."""

from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from data.messages import Message
from data.store import open_store
from data.store.operation_tables import audit_log
from services.actors import Actor
from services.audit_actions import StoredFacts, describe


@dataclass(frozen=True)
class LogEntry:
    id: int
    at: datetime
    actor: str
    action: str
    subject: str
    description: Message


def record(
    connection: sa.Connection, actor: Actor, action: str, subject: object, /, **facts: object
) -> None:
    """Log a change in the transaction that makes it, so that neither exists without the other.

    `action` is in `audit_actions.ACTIONS`, which takes the `facts`. `subject` is the thing's id.
    """
    stored = StoredFacts(facts=facts)
    describe(action, stored)  # a line that cannot be read must never be written
    connection.execute(
        audit_log.insert().values(
            at=datetime.now(UTC),
            actor=actor.name,
            action=action,
            subject=str(subject),
            description=stored,
        )
    )


def entries(actor: Actor, limit: int | None = None) -> list[LogEntry]:
    """Newest first."""
    actor.require("administrator")
    with open_store().reading() as connection:
        rows = connection.execute(audit_log.select().order_by(audit_log.c.id.desc()).limit(limit))
        return [
            LogEntry(r.id, r.at, r.actor, r.action, r.subject, describe(r.action, r.description))
            for r in rows
        ]
