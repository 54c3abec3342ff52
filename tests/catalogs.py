"""What the tests of catalogs share: plain SQL, files of codes, and real processes."""

import json
import random
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

from alembic import command
from alembic.config import Config

from qtgraph.runtime.resources import resource_folder
from qtgraph.store.database import Database, insert_rows
from qtgraph.store.location import locate
from qtgraph.store.upgrade import make_current, open_database
from tests.strategies import random_code


def sql(db, statement):
    """Run one statement as a user's own client would, and return its rows."""
    if str(db).startswith("postgres"):
        import psycopg

        connection = psycopg.connect(db)
    else:
        connection = sqlite3.connect(db, timeout=60)
    with closing(connection):
        cursor = connection.execute(statement)
        rows = cursor.fetchall() if cursor.description else []
        connection.commit()
    return rows


def copy_as_first_format(source, db, then="0001"):
    """Write what a SQLite catalog holds into a new catalog of format 0001, and upgrade."""
    columns = json.loads((Path(__file__).parent / "release/0001/columns.json").read_text())
    with Database(locate(db)) as database, database.transaction(write=True) as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(resource_folder("migrations")))
        command.upgrade(config, "0001")
        for table, names in columns.items():
            rows = sql(source, f"SELECT {', '.join(names)} FROM {table}")
            insert_rows(connection, table, names, rows)
            if "id" in names and not database.location.path:
                connection.exec_driver_sql(f"SELECT setval('{table}_id_seq', max(id)) FROM {table}")
        command.upgrade(config, then)
    return db


def make_read_only(db):
    """Return the value of --db under which a catalog cannot be written."""
    if db.startswith("postgres"):
        return db + "%20-cdefault_transaction_read_only%3Don"
    # Root ignores permissions, but SQLite never writes to a file whose byte 18 is above 2.
    content = bytearray(Path(db).read_bytes())
    content[18] = 3
    Path(db).write_bytes(content)
    Path(db).chmod(0o444)
    return db


def damage(db, script):
    """Run statements on a SQLite catalog. Graphs are changed in format 0001, and then upgraded."""
    on_graphs = re.search(r"(UPDATE|FROM|INTO) (vertices|edges)\b", script)
    if on_graphs:
        Path(copy_as_first_format(db, f"{db}.old")).replace(db)
    for statement in script.split(";"):
        sql(db, statement)
    if on_graphs:
        with open_database(db, create=False) as database:
            make_current(database)


def distinct_codes(count, seed=0, lengths=(5, 6)):
    rng, found = random.Random(seed), {}
    while len(found) < count:
        code = random_code(rng, rng.choice(lengths), rng.randint(0, 2))
        found.setdefault(code.fingerprint, code)
    return list(found.values())


def write_codes(path, codes):
    """Write one file of many codes, named c0, c1, and so on."""
    listed = [
        {"name": f"c{index}", "n": code.n, "generators": code.generators}
        for index, code in enumerate(codes)
    ]
    Path(path).write_text(json.dumps({"format": "qtgraph-catalog", "version": 1, "codes": listed}))
    return str(path)


def start(*arguments, **options):
    """Start the program in a process group of its own, as a shell would."""
    return subprocess.Popen(
        [sys.executable, "-m", "qtgraph", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        **options,
    )


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def stored_count(db):
    """Count the codes of a catalog that another process may still be creating."""
    if not str(db).startswith("postgres") and not Path(db).exists():
        return 0
    try:
        return sql(db, "SELECT count(*) FROM codes")[0][0]
    except Exception as error:
        if "codes" not in str(error):
            raise
        return 0
