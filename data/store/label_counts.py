"""Each import's breakdowns in the store."""

from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache

from data.breakdowns.counts import LabelCounts
from data.store import tables
from data.store.database import Store
from data.store.layers import TableRows


def label_rows(breakdowns: Mapping[str, LabelCounts]) -> TableRows:
    return {
        tables.case_labels: [
            {"breakdown": name, "labels": counts.keys, "counts": counts.pack()}
            for name, counts in breakdowns.items()
        ]
    }


# The time is part of the key, as a restored backup may hold other data under the same id.
@lru_cache(maxsize=12)
def stored_labels(store: Store, layer: int, _created_at: datetime, name: str) -> LabelCounts | None:
    table = tables.case_labels
    query = table.select().where(table.c.import_id == layer, table.c.breakdown == name)
    with store.reading() as connection:
        row = connection.execute(query).first()
    return None if row is None else LabelCounts.unpack(row.labels, row.counts)
