"""Notes, certificates and searches in a catalog, and a code's entry for the qldpc board."""

import json
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.distances.certificates.write import certify
from qtgraph.store.existing import keep_certificate
from qtgraph.store.searches import save_search, search_state
from tests import brute
from tests.catalogs import sql


def test_a_note_is_replaced_only_by_one_with_its_key(cli, catalog):
    steane = qt.load("steane")
    catalog.add(steane, notes={"source": "a", "year": 1996})
    cli("export", "-o", "before.json")
    assert cli("survey", "steane", "--note", "Source=b='c'", "--note", "seen=").status == 0
    assert cli("import", "before.json", "--jobs", 1).status == 0
    assert catalog.add(steane).notes == {"seen": "", "source": "b='c'", "year": "1996"}
    for note, cause in (("thesis", "has no key"), ("a b=c", "letters"), ("a=\0", "be stored")):
        run = cli("analyze", "shor", "--note", note)
        assert (run.status, cause in run.err) == (2, True)
    assert catalog.names() == ["steane"]


def test_a_certificate_is_kept_checked_and_exported(cli, catalog, db):
    code = qt.load("surface:5")
    bounds = qt.distance_bounds(code)
    proof = certify(code, bounds)
    assert not keep_certificate(db, code, proof, bounds)
    assert catalog.add(code, parts="distance", max_seconds=1e-9).distance is None
    assert keep_certificate(db, code, proof, bounds)
    weaker = qt.DistanceBounds(3, 5, bounds.witness, "clusters")
    assert not keep_certificate(db, code, certify(code, weaker), weaker)
    shown = cli("show", "surface:5", "--json").json
    assert (shown["distance"], shown["certified"], "distance" in shown["omitted"]) == (5, 5, False)
    assert cli("export", "--format", "certificate").out == proof.text

    def verdict():
        return json.loads(cli("verify", "--claim", "certificate", "--json").out)["claims"][0]

    assert (verdict()["verdict"], cli("db", "check").status) == ("holds", 0)
    sql(db, "UPDATE certificates SET lower = 4")
    assert "it proves 5 <= d <= 5, not 4" in str(verdict()["failures"])
    other = certify(qt.load("xzzx:5"), qt.distance_bounds(qt.load("xzzx:5"))).text
    sql(db, f"UPDATE certificates SET lower = 5, document = '{other}'")
    assert "proves nothing" in str(verdict()["failures"])
    sql(db, "UPDATE certificates SET lower = 6, upper = 6")
    assert "false bounds" in cli("db", "check").out


def test_a_certificate_from_a_file_is_checked_first(catalog):
    code = qt.load("surface:5")
    Path("proof").write_text(certify(code, qt.distance_bounds(code)).text)
    catalog.add(qt.load("steane"))
    catalog.add(code, parts="distance", max_seconds=1e-9)
    for file, cause in (("proof", "proof: The certificate proves nothing"), ("absent", "No such")):
        with pytest.raises(qt.InputError, match=cause):
            catalog.add_certificate("steane", file)
    assert catalog.record("steane").certificate is None
    assert catalog.add_certificate("surface:5", "proof").distance_lower == 5


def test_a_search_is_kept_under_its_key(cli, db):
    assert search_state(db, "a") is None
    for key, tried in (("a", 1), ("b", 2), ("a", 3)):
        counts = {"candidates": tried, "undecided": 0, "found": 1}
        save_search(db, key, statement=f"Tried {tried}.", complete=True, state=str(tried), **counts)
    assert [search_state(db, key) for key in "abc"] == ["3", "2", None]
    assert sorted(one["candidates"] for one in cli("runs", "--searches", "--json").json) == [2, 3]
    assert "Tried 3." in cli("runs").out and cli("runs", "--json").json == []


def test_the_boards_entry_has_a_witness_for_each_side(cli):
    uneven = "XXXXXXII,IIXXXXXX,ZZIIIIII,IIZZIIII,IIIZZIII,IIIIZZII,IIIIIIZZ"
    cli("analyze", uneven, "--name", "uneven", "--note", "authors=A, B; C")
    cli("survey", "five-qubit", "bacon-shor:2", "--jobs", 1)
    assert "3 are chosen" in cli("export", "--format", "board").err
    Path("board").mkdir()
    run = cli("export", "--format", "board", "-o", "board")
    assert "Wrote 2 codes" in run.out and "only stabilizer codes" in run.err
    css, five = (json.loads(Path(f"board/{n}.json").read_text()) for n in ("uneven", "five-qubit"))
    assert css["provenance"]["authors"] == ["A, B", "C"] and "has no authors" in run.err
    generators = uneven.split(",")
    logicals = brute.normalizer(generators, 8) - brute.group(generators, 8)
    for side in "XZ":
        least = min(brute.weight(word) for word in logicals if set(word) <= {"I", side})
        claim = css["distance"][side]
        assert "".join(side if q in claim["witness"] else "I" for q in range(8)) in logicals
        assert (claim["value"], len(claim["witness"]), claim["confidence"]) == (
            least,
            least,
            "exact",
        )
    assert css["distance"]["d"] == css["distance"]["X"]["value"] < css["distance"]["Z"]["value"]
    assert qt.load("board/uneven.json").fingerprint == qt.load(uneven).fingerprint
    assert five["checks"]["S"][0] == {"X": [0, 3], "Z": [1, 2]}
    assert len({q for part in five["distance"]["P"]["witness"].values() for q in part}) == 3
