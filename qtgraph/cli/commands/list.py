"""`qtgraph list`."""

from qtgraph.cli.options.catalog import Columns, Distinct, Sort, Where
from qtgraph.cli.options.common import Db, Json
from qtgraph.cli.output import printing
from qtgraph.store.location import DEFAULT_DB

_USUAL = ("n", "k", "distance", "css", "widest", "vertices", "edges", "operations", "best.edges")


def command(
    where: Where = None,
    sort: Sort = None,
    columns: Columns = None,
    distinct: Distinct = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """List the stored codes, with the sizes of their multi-goal trellises.

    The fields for --where, --sort and --columns, which also take arithmetic such as k*d^2/n:

    * The code: name, n, k, distance (or d), distance_lower, distance_upper, css, subsystem, class,
      automorphisms, max_check_weight, parameters, note.KEY.
    * The trellis in the order given: edges, vertices, operations, widest, width (log2 of widest).
      For another trellis, put its kind first, as in `normalizer.edges`.
    * The trellis in the best order found: best.edges, best.width and so on, and best.optimal.
    * The room below each bound: state_slack, wolf_slack, vertex_slack, edge_slack, operation_slack.
    """
    from qtgraph.store.exchange.tables import plain_row, spelled
    from qtgraph.store.query.fields import Value, value_of
    from qtgraph.store.query.listing import Query, summary_documents
    from qtgraph.store.upgrade import open_database

    query = Query(where, sort, distinct, columns)
    with open_database(db, create=False) as database:
        codes = query.run(database)
        if as_json and not columns:
            printing.print_json(list(summary_documents(database, codes)))
            return
    asked = [name for name in query.fields if name not in _USUAL] + query.formulas
    titles = [*_USUAL, *asked, *["subsystem"] * any(code.subsystem for code in codes)]
    terms = query.terms("name") | (query.columns or query.terms(titles))
    if as_json:
        printing.print_json([plain_row(terms, code) for code in codes])
        return

    def cell(value: Value) -> str:
        if value is None or isinstance(value, bool):
            return {None: "?", True: "yes", False: "no"}[value]
        return value if isinstance(value, str) else spelled(value, printing.count, "~", "..")

    rows = [
        (*(cell(value_of(term, code)) for term in terms.values()), ", ".join(code.names[1:]))
        for code in codes
    ]
    if rows:
        last = "also named" * any(row[-1] for row in rows)
        sides = "".join("<" if term.type == "text" else ">" for term in terms.values())
        printing.table((*terms, last), rows, sides + "<")
        printing.say()
    printing.say(f"{len(codes):,} code{'s' * (len(codes) != 1)}")
