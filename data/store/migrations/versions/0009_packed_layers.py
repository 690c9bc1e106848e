"""An import's counts as one packed row, its footprint, and breakdowns that can be differences."""

import secrets
import zlib
from itertools import pairwise
from typing import Any

import numpy as np
import orjson
import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_PLANES, _NUMBERS = ["total", "dengue", "severe", "deaths"], {"CO": "0", "CO000": "100"}
# Each table's place and time.
_KEYED = {
    "populations": "place, year",
    "populations_at_risk": "place, year",
    "populations_by_age": "place, year",
    "oni_months": "'CO', 12 * year + month - 1",
    "rain_months": "place, 12 * year + month - 1",
    "shapes": "place, 0",
}


def _layer_key() -> sa.Column[int]:
    return sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True)


def upgrade() -> None:
    mark = op.create_table("last_change", sa.Column("mark", sa.String(32), primary_key=True))
    op.execute(mark.insert().values(mark=secrets.token_hex(16)))
    footprints = op.create_table(
        "footprints",
        sa.Column("part", sa.String(32), primary_key=True),
        _layer_key(),
        sa.Column("start", sa.Integer, primary_key=True),
        sa.Column("stop", sa.Integer, nullable=False),
        sa.Column("places", sa.LargeBinary, nullable=False),
    )
    _pack_cases(footprints)
    _compress_labels()
    for name, columns in _KEYED.items():
        for layer, rows in _by_layer(name, columns):
            keys, position = np.unique([_key(row[0]) for row in rows], return_inverse=True)
            times = np.array([row[1] for row in rows])
            known = np.zeros((len(keys), np.ptp(times) + 1), dtype=bool)
            known[position, times - times.min()] = True
            _add_footprint(footprints, name, layer, keys, int(times.min()), known)


def _by_layer(table: str, columns: str) -> Any:
    """One layer at a time, as years of them do not fit in memory."""
    connection = op.get_bind()
    for layer in connection.scalars(sa.text(f"SELECT DISTINCT import_id FROM {table}")).all():
        query = sa.text(f"SELECT {columns} FROM {table} WHERE import_id = :layer")
        yield layer, connection.execute(query, {"layer": layer}).all()


def _pack_cases(footprints: sa.Table) -> None:
    blocks = op.create_table(
        "case_blocks",
        _layer_key(),
        sa.Column("start", sa.Integer, nullable=False),
        sa.Column("stop", sa.Integer, nullable=False),
        sa.Column("series", sa.LargeBinary, nullable=False),
        sa.Column("counts", sa.LargeBinary, nullable=False),
    )
    for layer, rows in _by_layer("case_series", "place, measure, first_week, CAST(counts AS TEXT)"):
        rows.sort(key=lambda row: (-len(row[0]), row[0], row[1]))
        spans = [(row[2], orjson.loads(row[3])) for row in rows]
        start, stop = min(at for at, _ in spans), max(at + len(own) for at, own in spans)
        counts = np.full((len(rows), stop - start), np.nan)
        for line, (at, own) in zip(counts, spans, strict=True):
            line[at - start : at - start + len(own)] = own
        keys = np.array([_key(row[0]) + _PLANES.index(row[1]) for row in rows])
        packed = _packed(np.diff(keys, prepend=0)), _packed(np.nan_to_num(counts + 1))
        op.execute(blocks.insert().values([layer, start, stop, *packed]))
        keys -= keys % 4 == 1
        _add_footprint(footprints, "case_blocks", layer, keys, start, ~np.isnan(counts))
    op.drop_table("case_series")


def _compress_labels() -> None:
    new = op.create_table(
        "case_label_counts",
        _layer_key(),
        sa.Column("breakdown", sa.String(32), primary_key=True),
        sa.Column("base_id", sa.Integer, sa.ForeignKey("imports.id")),
        sa.Column("chain", sa.Integer, nullable=False),
        sa.Column("labels", sa.LargeBinary, nullable=False),
        sa.Column("counts", sa.LargeBinary, nullable=False),
    )
    for layer, rows in _by_layer("case_labels", "breakdown, CAST(labels AS TEXT), counts"):
        for name, labels, counts in rows:
            values = [layer, name, None, 0, zlib.compress(labels.encode(), 3), counts]
            op.execute(new.insert().values(values))
        # So that the next layer takes its space, and the file does not grow.
        op.execute(sa.text("DELETE FROM case_labels WHERE import_id = :n").bindparams(n=layer))
    op.drop_table("case_labels")


def _add_footprint(
    footprints: sa.Table, part: str, layer: int, keys: Any, first: int, known: Any
) -> None:
    edges = [0, *(1 + np.flatnonzero(np.diff(known).any(axis=0))).tolist(), known.shape[1]]
    for start, stop in pairwise(edges):
        if (held := np.unique(keys[known[:, start]])).size:
            run = [part, layer, first + start, first + stop, _packed(np.diff(held, prepend=0))]
            op.execute(footprints.insert().values(run))


def _key(place: str) -> int:
    return 4 * int(_NUMBERS.get(place, place))


def _packed(numbers: Any) -> bytes:
    """As `pack_columns` did with one column at this revision."""
    return zlib.compress(numbers.astype("<i4").reshape(-1, 1).view(np.uint8).T.tobytes(), 3)
