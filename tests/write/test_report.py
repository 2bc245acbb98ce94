"""The report, in a real browser."""

import shutil
from itertools import combinations

import flexis
import pytest
from conftest import need
from oracle import random_graph
from planting import planted_graph
from playwright.sync_api import sync_playwright

BOXES = """() => [...document.querySelectorAll(".card svg")].map((picture) =>
  [...picture.querySelectorAll("text")].map((text) => text.getBBox())
    .map((b) => [b.x, b.y + 1, b.x + b.width, b.y + b.height - 1]))"""


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    need(program, "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    page, problems = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", problems.append)
    page.on("dialog", problems.append)
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request))

    def show(result):
        result.save(tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.close()
    assert problems == []


def shown(page):
    return page.locator(".card > code").all_text_contents()


def test_a_collection_shows_each_class_and_the_graphs(show, write):
    lines = [f"<i>{n},a,b,{'pays' if n % 2 else 'owes'},<b>{n % 2}\n" for n in range(40)]
    graph = flexis.read(
        write("t.csv", "g,from,to,type,y\n" + "".join(lines)), graph_id="g", classes="y"
    )
    for result in (flexis.contrast(graph), flexis.mine(graph, 5, metric="graphs")):
        card = show(result).locator(".card", has_text="[pays]")
        assert card.locator(".shares tr").all_text_contents() == [
            "class <b>00.0%0 of 20",
            "class <b>1100.0%20 of 20",
        ]
        assert "<i>1, <i>3, <i>5" in card.locator("details").text_content()


def test_search_filter_and_sort(show):
    edges = [(f"{kind}{n}", f"{kind}{n + 1}", kind) for kind in ("pays", "owes") for n in range(12)]
    labels = {v: "Shop" if int(v[4:]) % 2 else "Person" for edge in edges for v in edge[:2]}
    result = flexis.mine(flexis.Graph.from_edges(edges, labels | {"pays0": "Bank"}), 1, max_size=4)
    page = show(result)

    def expect(keep):
        assert 0 < len(result.filter(keep)) < len(result)
        assert sorted(shown(page)) == sorted(map(str, result.filter(keep)))
        assert page.text_content("#count") == f"{len(result.filter(keep))} of {len(result)}"

    page.select_option("#sort", "smallest")
    assert shown(page) == list(map(str, result))
    page.fill("#search", "OWES shop")
    expect(lambda p: "owes" in str(p))
    page.select_option("#size", "3")
    expect(lambda p: "owes" in str(p) and p.size == 3)
    page.fill("#search", "")
    page.select_option("#size", "")
    page.fill("#support", "4")
    expect(lambda p: p.support >= 4)
    page.fill("#support", "")
    page.click("#legend >> text=Bank")
    expect(lambda p: "Bank" in p.labels)
    assert "pays0" in page.text_content(".card .samples")


def test_labels_stay_text(show):
    label = "</script><script>alert(1)</script>"
    edges = [("<img src=x onerror=alert(2)>", "$data <!--", 'a"b')]
    page = show(
        flexis.mine(
            flexis.Graph.from_edges(edges, dict.fromkeys(edges[0][:2], label)),
            1,
            include_labels=[label],
        )
    )
    assert page.text_content("#legend") == label
    assert page.locator(".card td").all_text_contents() == list(edges[0][:2])
    assert 'a"b' in page.locator(".card text").all_text_contents()
    assert page.locator("img").count() == 0


def test_no_labels_overlap(show):
    edges = [
        (u, v, f"relation_{x}")
        for u in range(8)
        for v in range(8)
        for x in range(2)
        if (3 * u + v + x) % 9 == 0
    ]
    graph = flexis.Graph.from_edges(edges, {v: "W" * (1 + 3 * v) for v in range(8)})
    result = flexis.mine(graph, 1, min_size=5)
    pictures = show(result[:: -(len(result) // 59)]).evaluate(BOXES)
    assert len(pictures) > 50
    for a, b in (pair for boxes in pictures for pair in combinations(boxes, 2)):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_only_a_page_of_many_patterns_is_drawn(show):
    result = flexis.mine(random_graph(1, 300, 1500, 4, 2), 3, max_patterns=3000)
    page = show(result)
    assert (page.text_content("#count"), len(shown(page))) == ("3,000 of 3,000", 60)
    assert "Incomplete" in page.text_content(".remark")
    page.click("#more")
    assert len(set(shown(page))) == 120


def test_motifs_lead_with_their_findings(show):
    result = flexis.motifs(planted_graph(vertices=4000, copies=20)[0], randoms=12)
    page = show(result)
    assert shown(page) == list(map(str, result))
    for motif, card in zip(result, page.locator(".card").all_text_contents(), strict=True):
        assert f"{motif.evidence.kind}: {motif.evidence.observed} here" in card
        assert all(str(part) in card for part in motif.explains)
    assert any(motif.explains for motif in result)
    first = page.locator(".card").first
    assert first.locator("svg").count() == 2
    assert str(result[0].occurrences()[0][0]) in first.text_content()
    assert (
        first.bounding_box()["y"]
        < page.locator("text=How these were found").last.bounding_box()["y"]
    )
