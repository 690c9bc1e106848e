"""Search for the person planted in the simulated files."""

import sqlalchemy as sa

from tests.surveillance_files import PLANTED


def traces_in(*contents):
    spellings = [
        detail.lower().encode(code)
        for detail in PLANTED.values()
        for code in ("utf-8", "utf-16-le")
    ]
    return [found for content in contents for found in spellings if found in content.lower()]


def everything_in(folder, store):
    files = [path.read_bytes() for path in folder.rglob("*") if path.is_file()]
    with store.reading() as connection:
        tables = sa.inspect(connection).get_table_names()
        rows = [connection.execute(sa.text(f'SELECT * FROM "{name}"')).all() for name in tables]
    return [*files, repr([tuple(row) for table in rows for row in table]).encode()]
