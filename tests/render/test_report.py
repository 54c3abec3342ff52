import html
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.distances.certificates.write import certify
from qtgraph.errors import InputError
from qtgraph.render.report import write_report
from qtgraph.runtime.limits import limits
from qtgraph.store.existing import keep_certificate
from qtgraph.workflows.catalog import Catalog
from qtgraph.workflows.load import load
from tests.catalogs import sql

HTML_NAME = '</script></title><img src=x onerror="window.ran=1">&amp;<!--{{ 7*7 }}'
DATA = re.compile(r'(?<=<script id="data" type="application/json">).*?(?=</script>)')
HELPERS = """
const $ = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
const names = () => all("#codes tbody a");
const sort = (key) => ($(`th[data-key=${key}] button`).click(), names());
const set = (id, text) => (($(id).value = text), $(id).dispatchEvent(new Event("input")), names());
"""


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    with Catalog(tmp_path_factory.mktemp("report") / "codes.db") as made:
        made.add(load("steane"))
        made.add(load("steane"), name="hamming-7")
        made.add(load("five-qubit"))
        made.add(StabilizerCode("XXI,ZZZ"), name=HTML_NAME)
        made.add(SubsystemCode("XXII,IIXX,ZIZI,IZIZ"), name="gauge")
        with limits(max_memory=1):
            made.add(StabilizerCode(["X" * 40, "Z" * 40]), name="wide", max_seconds=1e-9)
        yield made


def table(folder="site"):
    return json.loads(DATA.search(Path(folder, "index.html").read_text())[0])


def page_of(name):
    columns = table()
    return Path("site/codes", columns["page"][columns["name"].index(name)])


def in_browser(page, expression, fragment=""):
    """Open a page in Chromium, and return the value of a JavaScript expression once it loaded."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if browser is None:
        pytest.skip("needs chromium on PATH")
    probe = page.with_name("probe.html").absolute()
    probe.write_text(
        f"{page.read_text()}<script>onload = async () => {{ {HELPERS} "
        f"const value = JSON.stringify({expression});"
        "document.body.textContent = `<<${value}>>`; };</script>"
    )
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " allow-file-access-from-files virtual-time-budget=60000"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={Path('browser').absolute()}", probe.as_uri() + fragment]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search(r"&lt;&lt;(.*)&gt;&gt;", dom)[1]))


def test_a_page_has_the_codes_numbers(catalog):
    assert write_report(catalog, "site") == 5
    page = page_of("steane").read_text()
    text = " ".join(html.unescape(re.sub(r"</?(i|sup)>", "", page)).split())
    for part in ("[[7,1,3]] CSS", "Also named hamming-7", "A(z) = 1 + 21 z4 + 42 z6<", "IIIIYYY"):
        assert part in text
    assert "<td>185<td>292<td>399" in text and "<td>425<td>676<td>927" in text
    assert '<td>edge-bound<td class="holds">' in text
    assert "its bound" not in page_of("gauge").read_text()
    wide = page_of("wide").read_text()
    assert "Enumerators left out" in wide and "The minimal stabilizer trellis" in wide


def test_classes_intervals_and_the_grid():
    steane, wide = load("steane"), load("bicycle-288")
    with Catalog("more.db") as more:
        more.add(steane)
        more.add(steane.permuted([3, 0, 6, 1, 5, 4, 2]), name=HTML_NAME)
        record = more.add(wide, name="wide", max_seconds=0.01)
        qt.classify(4, 2, db="more.db")
        write_report(more, "site")
    first, second = page_of("steane"), page_of(HTML_NAME)
    assert f'Equivalent to <a href="{first.name}"><bdi>steane' in second.read_text()
    assert f'<a href="{second.name}"><bdi>&lt;/script&gt;' in first.read_text()
    assert first.read_text().count("<polyline") >= 3

    page, lower, upper = page_of("wide").read_text(), record.distance_lower, record.distance_upper
    assert lower < 18 <= upper and f"between {lower} and {upper}" in page
    assert f"O(<i>z</i><sup>{len(record.first_terms['stabilizer'])}</sup>)" in page

    index = Path("site/index.html").read_text()
    assert 'class="proved">148</a>' in index and 'title="steane">292</a>' in index
    assert "n = 7, width 6: steane, &lt;/script&gt;" in index
    steps = """[set("#filter", "n=288") && all("#codes tbody td")[3], set("#filter", "n=7").length,
        set("#distinct", "yes"), set("#filter", "best.edges=292"), window.ran ?? 0]"""
    expected = [f"{lower}–{upper}", 2, ["steane"], ["steane"], 0]
    assert in_browser(Path("site/index.html"), steps) == expected


def test_the_site_refers_to_nothing_outside_itself(catalog):
    write_report(catalog, "site")
    for page in Path("site").rglob("*.html"):
        links = re.findall(r'(?:href|src)="([^"]*)"', page.read_text())
        assert links and all((page.parent / link).exists() for link in links)
    assert not re.search(r"url\(|@import", Path("site/report.css").read_text())


def test_the_table_sorts_and_filters_in_a_browser(catalog):
    write_report(catalog, "site")
    steps = """[names(), sort("edges"), sort("edges"),
        sort("distance").at(-1), sort("distance").at(-1),
        set("#filter", "d >= 3 and n<7"), set("#filter", "HAMMING"), $("#status").textContent,
        set("#filter", "<img"), set("#filter", "").length, set("#type", "subsystem"), location.hash,
        window.ran ?? 0, document.images.length]"""
    by_edges = [HTML_NAME, "gauge", "five-qubit", "steane", "wide"]
    assert in_browser(Path("site/index.html"), steps) == [
        *(["steane", "five-qubit", HTML_NAME, "gauge", "wide"], by_edges, by_edges[::-1]),
        *(
            "five-qubit",
            HTML_NAME,
            ["five-qubit"],
            ["steane"],
            "1 of 5 codes",
            [HTML_NAME],
            5,
            ["gauge"],
        ),
        *("#sort=-distance&type=subsystem", 0, 0),
    ]


def test_a_name_that_is_html_is_text_on_its_page(catalog):
    write_report(catalog, "site")
    steps = """[$("bdi").textContent, document.title, window.ran ?? 0, document.images.length,
        all("svg").length, getComputedStyle($(".beside")).display]"""
    expected = [HTML_NAME, f"{HTML_NAME} · qtgraph", 0, 0, 2, "flex"]
    assert in_browser(page_of(HTML_NAME), steps) == expected


def test_a_table_of_20000_codes_holds_one_page_and_compares_exactly(catalog):
    write_report(catalog, "site")
    columns = {key: values[:1] * 20_000 for key, values in table().items()}
    columns["name"] = [f"code-{index}" for index in range(20_000)]
    columns["edges"] = [str(10**30 + index) for index in range(20_000)]
    index = Path("site/index.html")
    index.write_text(DATA.sub(json.dumps(columns), index.read_text()))
    steps = f"""[names().length, names()[0], ($("#next").click(), names()[0]),
        $("#status").textContent, all("#codes tbody td")[7],
        set("#filter", "edges={10**30 + 7}")]"""
    assert in_browser(index, steps, "#sort=-edges&page=2") == [
        *(100, "code-19899", "code-19799", "20,000 codes, page 3 of 200", "~1.00e+30", ["code-7"])
    ]


def test_a_rerun_drops_its_old_pages_and_keeps_the_users_files(catalog):
    write_report(catalog, "site")
    old, replaced = page_of("steane"), page_of("gauge")
    mine = {
        Path("site/notes.txt"): "a",
        Path("site/codes/copy.html"): old.read_text(),
        replaced: "b",
    }
    for path, text in mine.items():
        path.write_text(text)
    assert write_report(catalog, "site", where="n = 5") == 1
    assert table()["name"] == ["five-qubit"] and not old.exists()
    with pytest.raises(InputError, match="is not from a report"):
        write_report(catalog, "site")
    assert {path: path.read_text() for path in mine} == mine


@pytest.mark.parametrize("name", ["site", "site/codes", "site/index.html", "site/report.css"])
def test_a_users_file_in_the_way_stops_the_report_before_it_writes(catalog, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("mine")
    with pytest.raises(InputError, match=name):
        write_report(catalog, "site")
    assert [path for path in Path().rglob("*") if path.is_file()] == [Path(name)]
    assert Path(name).read_text() == "mine"


def test_the_command(catalog, cli):
    found = cli("report", "-o", "a/b", "--db", catalog, "--where", "k=1", "--json").json
    assert found == {"codes": 4, "index": "a/b/index.html"} and len(table("a/b")["name"]) == 4
    assert "0 codes" in cli("report", "-o", "none", "--db", catalog, "--where", "n>99").out
    assert cli("report", "-o", "site").status == 2
    assert cli("report", "-o", "site", "--db", catalog, "--where", "n >").status == 2
    assert sorted(os.listdir()) == ["a", "none"]


@pytest.fixture
def rich(cli):
    """A site with an interval, a failure polynomial, a certificate and equivalent entries."""
    mine = load("steane").permuted([3, 0, 6, 1, 5, 4, 2])
    with Catalog() as catalog:
        catalog.add(mine, "mine", notes={"source": HTML_NAME})
        catalog.add(load("steane").permuted([6, 1, 2, 3, 4, 5, 0]), "x" * 60)
        catalog.add(load("five-qubit"))
        catalog.add(load("bacon-shor:3"))
        catalog.add(load("bicycle-288"), "wide", max_seconds=0.01, parts="distance,order")
    sql("qtgraph.db", "UPDATE codes SET distance_lower = 4 WHERE n = 288")
    bounds = qt.distance_bounds(mine)
    keep_certificate("qtgraph.db", mine, certify(mine, bounds), bounds)
    assert cli("failure", "mine").status == 0
    write_report("qtgraph.db", "site", jobs=1)


def test_a_page_has_all_that_is_stored(rich):
    steps = """[$("#shipped").textContent, all("dt, dd"), $(".sizes").textContent, window.ran ?? 0,
        all("p").find((text) => text.startsWith("source")),
        await (await fetch($("#certificate").href)).text()]"""
    shipped, failure, sizes, ran, note, proof = in_browser(page_of("mine"), steps)
    assert "steane" in shipped and "best order (proved)" in sizes
    assert failure[0] == "from 0 to 3/4" and failure[1].startswith("49 p2/3 \u2212 56 p3 + ")
    assert (ran, note) == (0, f"source: {HTML_NAME}")
    Path("proof.json").write_text(proof)
    run = subprocess.run([sys.executable, "-S", "site/check.py", "proof.json"], capture_output=True)
    assert run.stdout.endswith(b"proved: 3 <= d <= 3\n")
    assert "best order (not proved)" in page_of("wide").read_text()
    assert "<summary>Gauge generators<" in page_of("bacon-shor:3").read_text()


def test_the_filter_uses_intervals_and_says_what_it_cannot_read(rich):
    long, everything = "x" * 60, ["mine", "x" * 60, "five-qubit", "bacon-shor:3", "wide"]
    expected = {
        "d>=4": (["wide"], "1 of 5 codes"),
        "d >= 12": ([], "Left out as unknown: 1."),
        "css and d>=3 and not subsystem": (["mine", long, "wide"], "3 of 5"),
        "3<=d<4, n ≤ 5": (["five-qubit"], "1 of 5"),
        "edges>1,000": (["wide"], "1 of 5"),
        "k*d^2/n > 1.5 and n<9 or n - k - 1 = 7": (["five-qubit", "bacon-shor:3"], "2 of 5"),
        "depth>3": (everything, "not understood"),
        "d>=": (everything, "not understood"),
        "(n=5 or n=7)": (everything, "not understood"),
        "css or": (everything, "not understood"),
        "absent": ([], "No name has “absent” in it"),
    }
    steps = f"""[{json.dumps(list(expected))}.map((text) => [set("#filter", text),
        $("#status").textContent]), set("#filter", ""), sort("distance").at(-1),
        sort("distance")[0], all("#codes tbody td")[9][0]]"""
    answers, _, last, first, mark = in_browser(Path("site/index.html"), steps)
    for (text, (names, remark)), (shown, status) in zip(expected.items(), answers, strict=True):
        assert (shown, remark in status) == (names, True), (text, status)
    assert (last, first, mark) == ("wide", "wide", "≤")


def test_on_a_phone_nothing_overflows_and_the_place_is_kept(rich):
    steps = """await (async () => {
        const frame = document.body.appendChild(document.createElement("iframe"));
        Object.assign(frame, { width: 390, height: 400 });
        const go = (act) => new Promise((done) => {
            frame.onload = () => setTimeout(done, 100);
            act();
        });
        const inner = (selector) => frame.contentDocument.querySelector(selector);
        const spare = () => inner("html").scrollWidth - inner("html").clientWidth;
        const place = () => [inner("#filter").value, frame.contentWindow.scrollY,
            frame.contentDocument.activeElement.textContent];
        const found = { spare: [] };
        for (const page of columns.page) {
            await go(() => (frame.src = `codes/${page}`));
            found.spare.push(spare());
        }
        await go(() => (frame.src = "index.html#filter=n%3D7"));
        found.spare.push(spare());
        inner(".scroll").scrollLeft = 300;
        found.name = inner("#codes td").getBoundingClientRect().left;
        inner("[data-to=least]").click();
        found.focus = frame.contentDocument.activeElement.id;
        frame.contentWindow.scrollTo(0, 300);
        await go(() => inner("#codes tbody a").click());
        await go(() => frame.contentWindow.history.back());
        found.back = place();
        await go(() => inner("#codes tbody a").click());
        await go(() => inner("#equivalent a").click());
        await go(() => inner("nav a").click());
        return { ...found, all: place() };
    })()"""
    found = in_browser(Path("site/index.html"), steps)
    assert (found["spare"], found["name"] >= 0, found["focus"]) == ([0] * 6, True, "least")
    assert found["back"] == found["all"] == ["n=7", 300, "mine"]
