import qtgraph as qt
from qtgraph.store.query.listing import class_key


def test_the_command(cli):
    arguments = "search", "bicycle", "--n", "36", "--weight", "6", "--jobs", "1"
    found = cli(*arguments, "--where", "k <= 8 and d >= 4", "--all", "--db", "a.db", "--json").json
    assert (found["undecided"], found["complete"]) == (0, True)
    for code in found["codes"]:
        assert class_key(qt.load(code["name"])) == code["class"]
    assert ["bicycle-36"] in [code["shipped"] for code in found["codes"]]
    assert {code["direct_sum"] for code in found["codes"]} == {True, False}
    assert len(cli("list", "--db", "a.db", "--json").json) == len(found["codes"])
    assert "All bicycle codes" in cli("runs", "--db", "a.db").out
    assert "0 found" in cli(*arguments, "--where", "d > 6", "--seconds", "0.2").out
    for wrong, message in [
        ((), "one of --all"),
        (("--all", "--seconds", "1"), "one of --all"),
        (("--all", "--where", "edges < 9"), "no field 'edges'"),
        (("--all", "--best", "d > 2"), "takes a number"),
        (("--all", "--n", "35"), "no such bicycle code"),
        (("--all", "--n", "9-3"), "Cannot read --n"),
        (("--all", "--group", "S3"), "two-block"),
        (("--candidates", "0"), "1 or more"),
    ]:
        run = cli(*arguments, *wrong)
        assert run.status == 2 and message in run.err
