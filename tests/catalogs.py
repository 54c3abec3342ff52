"""What the tests of catalogs share: plain SQL, files of codes, and real processes."""

import json
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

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
