"""The tables of surveillance data and scenarios.

Surveillance data are kept as layers, one per import. What the pages show is the
layers still in force, laid over each other in order, so any import can be undone exactly.
"""

from datetime import UTC, datetime

import sqlalchemy as sa

metadata = sa.MetaData()


class UtcDateTime(sa.TypeDecorator[datetime]):
    """SQLite forgets time zones; this gives aware UTC values on both stores."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


def _layer_key() -> sa.Column[int]:
    return sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True)


imports = sa.Table(
    "imports",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("kind", sa.String(32), nullable=False),
    sa.Column("source", sa.String(32), nullable=False),
    sa.Column("details", sa.JSON, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
    sa.Column("undone_at", UtcDateTime),
)

# One row, whose mark is drawn anew whenever the layers in force change.
last_change = sa.Table("last_change", metadata, sa.Column("mark", sa.String(32), primary_key=True))

# The places that a layer has figures for in the table `part`, from one time up to another.
footprints = sa.Table(
    "footprints",
    metadata,
    sa.Column("part", sa.String(32), primary_key=True),
    _layer_key(),
    sa.Column("start", sa.Integer, primary_key=True),
    sa.Column("stop", sa.Integer, nullable=False),
    sa.Column("places", sa.LargeBinary, nullable=False),
)

# A `CaseBlock`, as `data.store.case_blocks` packs it.
case_blocks = sa.Table(
    "case_blocks",
    metadata,
    _layer_key(),
    sa.Column("start", sa.Integer, nullable=False),
    sa.Column("stop", sa.Integer, nullable=False),
    sa.Column("series", sa.LargeBinary, nullable=False),
    sa.Column("counts", sa.LargeBinary, nullable=False),
)

# A week's labels are in force only while the same import's count in `case_blocks` is.
case_label_counts = sa.Table(
    "case_label_counts",
    metadata,
    _layer_key(),
    sa.Column("breakdown", sa.String(32), primary_key=True),
    # If set, the row is what must be added to that later import's counts, in force or not.
    sa.Column("base_id", sa.Integer, sa.ForeignKey("imports.id")),
    # How many earlier rows rest on this one.
    sa.Column("chain", sa.Integer, nullable=False),
    sa.Column("labels", sa.LargeBinary, nullable=False),
    # Cases by place, measure, week and label: see `LabelCounts.pack`.
    sa.Column("counts", sa.LargeBinary, nullable=False),
)

populations, populations_at_risk = (
    sa.Table(
        name,
        metadata,
        _layer_key(),
        sa.Column("place", sa.String(5), primary_key=True),
        sa.Column("year", sa.Integer, primary_key=True),
        sa.Column("people", sa.Integer, nullable=False),
    )
    for name in ("populations", "populations_at_risk")
)

populations_by_age = sa.Table(
    "populations_by_age",
    metadata,
    _layer_key(),
    sa.Column("place", sa.String(5), primary_key=True),
    sa.Column("year", sa.Integer, primary_key=True),
    # The first age of each band, from 0; the last band has no end.
    sa.Column("firsts", sa.JSON, nullable=False),
    sa.Column("people", sa.JSON, nullable=False),
    sa.Column("men", sa.JSON(none_as_null=True)),
)

oni_months = sa.Table(
    "oni_months",
    metadata,
    _layer_key(),
    sa.Column("year", sa.Integer, primary_key=True),
    sa.Column("month", sa.Integer, primary_key=True),
    sa.Column("anomaly", sa.Double, nullable=False),
)

rain_months = sa.Table(
    "rain_months",
    metadata,
    _layer_key(),
    sa.Column("place", sa.String(5), primary_key=True),
    sa.Column("year", sa.Integer, primary_key=True),
    sa.Column("month", sa.Integer, primary_key=True),
    sa.Column("millimetres", sa.Double, nullable=False),
)

shapes = sa.Table(
    "shapes",
    metadata,
    _layer_key(),
    sa.Column("place", sa.String(5), primary_key=True),
    sa.Column("geometry", sa.JSON, nullable=False),
)

# What a file or a form says of a comuna or a barrio, under the name that it uses.
zones = sa.Table(
    "zones",
    metadata,
    _layer_key(),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("place", sa.String(5), nullable=False),
    sa.Column("level", sa.String(8), nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("code", sa.Text, nullable=False),
    sa.Column("year", sa.Integer),
    sa.Column("people", sa.Integer),
    sa.Column("geometry", sa.JSON(none_as_null=True)),
)

# The user's word on a zone's name: `same_as` is another name, the same one, or empty for no zone.
zone_matches = sa.Table(
    "zone_matches",
    metadata,
    _layer_key(),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("place", sa.String(5), nullable=False),
    sa.Column("level", sa.String(8), nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("same_as", sa.Text, nullable=False),
)

settings = sa.Table(
    "settings",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("value", sa.JSON, nullable=False),
)

scenarios = sa.Table(
    "scenarios",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("document", sa.JSON, nullable=False),
    sa.Column("result", sa.JSON, nullable=False),
    # Counts edits, so that one person's change cannot silently replace another's.
    sa.Column("revision", sa.Integer, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
    sa.Column("updated_at", UtcDateTime, nullable=False),
)
