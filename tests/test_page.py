"""The page that `show` writes, in headless Chromium. Screenshots go to target/screenshots."""

import csv
import os
import shutil
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import certreach

SCREENSHOTS = Path(__file__).parent.parent / "target/screenshots"
FLOW = "examples/flow.txt"
CLOSED = "details:not([open]) > summary"


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Chromium is missing: ./test installs it"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, request):
    """A tab with no network. The test fails if its page asks for anything, or reports anything."""
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 760})
    page, events = context.new_page(), []
    page.on("pageerror", events.append)
    page.on("console", events.append)
    page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    page.on("request", lambda asked: asked.is_navigation_request() or events.append(asked))
    yield page
    page.screenshot(path=SCREENSHOTS / f"{request.node.name}.png")
    context.close()
    assert events == []


@pytest.fixture
def show(page, command, folder):
    """Answers a question about a file or a list of edges, and opens its explanation."""

    def open_page(graph, grammar, source, target, output="why.html"):
        if not isinstance(graph, str):
            with Path("graph.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(graph)
            graph = "graph.csv"
        command(f"reach {graph} -g {grammar} --cert c", "--from", source, "--to", target)
        command(f"show {graph} -g {grammar} c -o {output}")
        page.goto((folder / output).as_uri())

    return open_page


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def assert_drawing_is_legible(page):
    """No label or vertex covers another, or leaves the drawing."""
    boxes = page.locator(".vertex rect, .arrow text").evaluate_all(
        "shapes => shapes.map(it => [it.parentNode.textContent, it.getBoundingClientRect()])"
    )
    frame = page.locator("svg").evaluate("it => it.getBoundingClientRect()")
    for name, box in boxes:
        assert frame["left"] <= box["left"] < box["right"] <= frame["right"], name
        assert frame["top"] <= box["top"] < box["bottom"] <= frame["bottom"], name
    for (one, a), (other, b) in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 2, (one, other)


def test_yes(page, show):
    show(FLOW, "value-flow", "input", "log")
    assert texts(page, "h1") == ["verified: log is reachable from input"]
    assert texts(page, ".edge") == [
        "input ─call_1→ text",
        "text ─a→ result",
        "result ─ret_1→ name",
        "name ─a→ log",
    ]
    assert texts(page, ".vertex.asked text") == ["input", "log"]
    assert_drawing_is_legible(page)

    inner = page.get_by_text("text ─a→ result")
    for visible in (False, True):
        page.get_by_text("from text to result").click()
        assert inner.is_visible() == visible
    inner.hover()
    assert texts(page, ".vertex.marked text") == ["text", "result"]


def test_no(page, show):
    show(FLOW, "value-flow", "password", "log")
    assert texts(page, "h1") == ["verified: log is unreachable from password"]
    assert texts(page, ".arrow.stuck text") == ["ret_1"]
    assert texts(page, ".arrow.beyond text") == ["a"]
    assert sorted(texts(page, ".vertex.reached text")) == ["hash", "key", "password"]
    assert "result --ret_1--> name  (on a path to log)" in texts(page, ".entry")
    assert_drawing_is_legible(page)


def test_a_dark_phone(page, show):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 900})
    show(FLOW, "value-flow", "password", "log")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_drawing_alone(page, show):
    show(FLOW, "value-flow", "password", "log", "why.svg")
    assert page.locator("parsererror").count() == 0
    assert_drawing_is_legible(page)


def test_loops_and_parallel_edges(page, show):
    edges = [("s", "s", "x"), ("s", "s", "y"), ("s", "t", "go"), ("t", "s", "back")]
    Path("rules").write_text("S -> x y go back again ^again other")
    show([*edges, ("s", "t", "again"), ("s", "t", "other")], "rules", "s", "t")
    assert page.locator(".arrow").count() == 7
    assert_drawing_is_legible(page)


def test_an_exponential_walk_unfolds_a_little_at_a_time(page, show, doubling):
    show(doubling(200), "dyck2", "s200", "t200")
    assert f"A walk of {6 * 2**200 - 4} edges" in texts(page, "p")[0]
    for _ in range(5):
        before = page.locator(".edge").count()
        page.locator(CLOSED).first.click()
        assert before < page.locator(".edge").count() <= before + 100
    assert_drawing_is_legible(page)


def test_any_edge_of_100_000_is_a_few_clicks_away(page, show):
    show([(at, at + 1, "a") for at in range(100_000)], "value-flow", "0", "100000")
    assert "99920 more edges are not drawn" in texts(page, "figcaption")[0]
    page.get_by_text("from 70000 to 80000").click()
    page.get_by_text("from 76500 to 76600").click()
    assert page.get_by_text("76543 ─a→ 76544").is_visible()
    assert page.locator("*").count() < 3000


def test_a_nest_of_100_000_vertices(page, show):
    show([(at, at + 1, "()"[at // 50_000]) for at in range(100_000)], "dyck2", "0", "100000")
    before = page.locator(".edge").count()
    page.locator(CLOSED).click()
    assert page.locator(".edge").count() == before + 2 < 100


def test_a_frontier_of_100_000_vertices(page, show):
    edges = [(vertex // 4, vertex, "a") for vertex in range(1, 100_000)]
    edges += [(vertex, f"out{vertex}", "ret_1") for vertex in range(90_000, 91_000)]
    show([*edges, ("out90500", "sink", "a")], "value-flow", "0", "sink")
    assert "0 reaches 100000 vertices:" in texts(page, "p")
    assert "90500 --ret_1--> out90500  (on a path to sink)" in texts(page, ".entry")
    assert page.locator("*").count() < 2000
    assert_drawing_is_legible(page)


NAMES = ["</script><b>bold", "<img src=x onerror=alert(1)>", "<!--&amp;", "\"'`${x}]]>", "名前"]


@pytest.mark.parametrize("output", ["yes.html", "no.html", "yes.svg"])
def test_names_are_text(page, show, output):
    label = "</style><i>"
    Path("rules").write_text(f"S -> '{label}'+")
    edges = [(*ends, label) for ends in pairwise(NAMES)]
    show(edges, "rules", NAMES[0], NAMES[-1 if output.startswith("yes") else 0], output)
    assert texts(page, ".vertex title") == NAMES
    assert page.locator("img, i, b:text('bold')").count() == 0
    if output == "yes.html":
        assert texts(page, ".edge") == [f"{u} ─{label}→ {v}" for u, v, _ in edges]


def test_answers_in_a_notebook(page):
    edges = [(NAMES[0], NAMES[3], "a"), (NAMES[3], 7, "a")]
    answers = certreach.Problem(edges, "S -> a+").reach_each([(NAMES[0], 7), (7, NAMES[0])])
    page.set_content("".join(answer._repr_html_() for answer in answers))
    yes, no = page.frames[1:]
    assert yes.locator(".edge").last.text_content() == f"{NAMES[3]} ─a→ 7"
    assert (
        no.locator("h1").text_content()
        == f"verified: {NAMES[0]} is unreachable from 7 (one of 2 answers)"
    )


def test_descriptions_are_drawn_and_stay_text(page, command, folder):
    hostile = "</script><img src=x onerror=alert(1)> &amp;"
    table = Path("examples/vertices.tsv").read_text().replace("result = text", hostile)
    Path("table").write_text(table)
    command(f"reach {FLOW} -g taint --from input --to log --cert c")
    command(f"show {FLOW} -g taint c --describe table -o why.html")
    page.goto((folder / "why.html").as_uri())
    assert f"text ─a→ result  src/trim.rs:2: {hostile}" in texts(page, ".edge")
    assert texts(page, ".vertex.asked text") == [
        "read_line()",
        "src/main.rs:4",
        "log(name)",
        "src/main.rs:9",
    ]
    assert page.locator("img").count() == 0
    assert_drawing_is_legible(page)
    overflow = "it => it.getBBox().width - it.parentNode.querySelector('rect').getBBox().width"
    assert all(line.evaluate(overflow) <= 0 for line in page.locator(".vertex text").all())


def test_a_slice(page, command, folder):
    command(f"slice {FLOW} -g value-flow --from input --to log --cert c")
    command(f"show {FLOW} -g value-flow c -o why.html")
    page.goto((folder / "why.html").as_uri())
    assert texts(page, ".arrow text") == ["call_1", "a", "ret_1", "a"]
    assert_drawing_is_legible(page)
