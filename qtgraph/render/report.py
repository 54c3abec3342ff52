"""A catalog as a static site that works offline: one table, and a page for each code."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from os import PathLike
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from qtgraph.errors import InputWarning
from qtgraph.record import Record
from qtgraph.record.text import briefly
from qtgraph.render import site_folder
from qtgraph.render.code_page import page_of, page_values, size, table_row
from qtgraph.render.overview import Row, least_grid, width_plot
from qtgraph.runtime.notebook import exact
from qtgraph.runtime.pool import batched, parallel_map
from qtgraph.runtime.progress import task
from qtgraph.store import reading
from qtgraph.store.location import Db
from qtgraph.store.models import FailureRow, NameRow
from qtgraph.store.query.listing import Query
from qtgraph.store.results import StoredFailure, decode_failure
from qtgraph.version import __version__
from qtgraph.workflows.catalog import Catalog, opened
from qtgraph.workflows.table import TableEntry, TableRequest

_PAGES_IN_A_TASK = 100
#: A record, its failure probabilities, its row, and the rows of its class.
_Page = tuple[Record, list[StoredFailure], Row, Sequence[Row]]


def write_report(
    db: Catalog | Db | None,
    folder: str | PathLike[str],
    *,
    where: str | None = None,
    jobs: int | None = None,
) -> int:
    """Write a catalog as a web site that works offline. Open `index.html` in its folder.

    Args:
        db: The catalog, or its file or URL. None means QTGRAPH_DB.
        folder: Where to write. An earlier report there is updated, and other files are kept.
        where: A condition that the codes must meet, such as "n<=9 and d>=3".
        jobs: The number of worker processes. The default is one for each core.

    Returns:
        The number of codes in the report.

    Raises:
        InputError: If the condition cannot be read, or someone else's file stands in the way.
        CatalogError: If the catalog does not exist or is damaged.

    Examples:
        >>> import qtgraph as qt
        >>> _ = qt.run_survey("four-qubit", "codes.db")
        >>> write_report("codes.db", "site")
        1
    """
    query = Query(where)
    with opened(db) as catalog:
        ids = [code.id for code in query.run(catalog._database)]
        return _write_site(catalog, ids, Path(folder).absolute(), where, jobs)


def _write_site(
    catalog: Catalog, ids: list[int], site: Path, where: str | None, jobs: int | None
) -> int:
    database = catalog._database
    site_folder.prepare(site)
    rows = [table_row(reading.record_of(database, one)) for one in reading.stream(database, ids)]
    by_page, classes = {row["page"]: row for row in rows}, defaultdict(list)
    for row in rows:
        classes[row["class"] or row["page"]].append(row)

    def pages() -> Iterator[_Page]:
        for stored in reading.stream(database, ids, (NameRow, FailureRow, *reading.PART_TABLES)):
            record = reading.record_of(database, stored)
            with reading.decoding(database, stored.label):
                failures = list(map(decode_failure, stored["failures"]))
            own = by_page[page_of(record)]
            yield record, failures, own, classes[own["class"] or own["page"]]

    write_pages = partial(_write_pages, site / site_folder.PAGES)
    with task("Writing pages", len(rows)) as advance:
        for written in parallel_map(write_pages, batched(pages(), _PAGES_IN_A_TASK), jobs=jobs):
            advance(written)
    _render(site / site_folder.STYLE, "report.css")
    if any(row["certified"] for row in rows):
        from qtgraph.distances.certificates.check import checker_source

        site_folder.write(site / site_folder.CHECKER, f"# {site_folder.MARK}\n{checker_source()}")
    _render(
        site / site_folder.INDEX,
        "index.html",
        # Only the file's name: the site may be published, and the path is private.
        title=Path(str(catalog)).name,
        where=where,
        table={key: [row[key] for row in rows] for key in (rows[0] if rows else ["name"])},
        plot=width_plot(rows),
        grid=least_grid(_least_codes(catalog, where), rows),
    )
    site_folder.remove_stale_pages(site, by_page)
    return len(rows)


def _least_codes(catalog: Catalog, where: str | None) -> list[TableEntry]:
    request = TableRequest(where=where)
    # The page itself says that codes of unknown distance are left out.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return request.entries(catalog._database)


def _write_pages(folder: Path, pages: list[_Page]) -> int:
    for record, failures, row, members in pages:
        others = [member for member in members if member["page"] != row["page"]]
        values = page_values(record, failures)
        _render(folder / row["page"], "code.html", record=record, row=row, others=others, **values)
    return len(pages)


def _render(path: Path, template: str, **values: object) -> None:
    site_folder.write(path, _environment().get_template(template).render(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("qtgraph.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(mark=site_folder.MARK, version=__version__)
    environment.filters.update(exact=exact, size=size, operator=briefly)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
