"""The manual: its examples run, and it names what there is."""

import inspect
import re
import shlex
import subprocess
import sys

import flexis
import pytest
from conftest import ROOT
from flexis._read.graphs import FORMATS

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "benches/README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
pytestmark = pytest.mark.usefixtures("demo_files")
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```", text_of(page)))


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python")], ids=lambda page: page.name
)
def test_python_examples_print_what_their_comments_say(page, script):
    code = blocks(page, "python")
    assert script(code) == re.findall(r"(?m)^# (.*)", code)


@pytest.mark.parametrize(
    "command", [line for page in PAGES for line in blocks(page, "sh").splitlines()]
)
def test_commands_run(cli, command):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "flexis"
    assert cli(*arguments).stdout


def test_each_format_and_option_has_an_example_that_reads(write, cli):
    page = text_of("reading.md")
    examples = re.findall(r"(?m)^\| `(\w+)` \| `([^-].*?)` \|", page)
    assert {kind for kind, _ in examples} == set(FORMATS) - {"ogb", "parquet", "workbook"}
    for kind, example in examples:
        assert (
            flexis.read(
                write(f"example.{kind}", example.replace("⏎", "\n")),
                format=kind if kind == "tu" else None,
            ).num_edges
            == 2
        )
    flags = re.findall(r"(?m)^\| `.*` \| `(--.*?)` \| [A-Z]", page)
    assert len(flags) == 13
    for flag in flags:
        assert (
            "586 vertices"
            in cli("info", "payments.csv", "--vertices", "accounts.csv", *flag.split()).stdout
        )


def test_the_reference_names_the_whole_interface():
    names = set(flexis.__all__) - {"__version__"}
    for thing in (getattr(flexis, name) for name in set(names)):
        members = vars(thing) if inspect.isclass(thing) else inspect.signature(thing).parameters
        names |= {name for name in members if not name.startswith("_")}
    assert names - set(re.findall(r"\w+", text_of("reference.md"))) == set()


@pages
def test_links_and_paths_lead_somewhere(page):
    links = [page.parent / link for link in re.findall(r"\]\(([\w./-]+)[#)]", text_of(page))]
    paths = [ROOT / path for path in re.findall(r"`((?:src|python|tests)/[\w./]*)`", text_of(page))]
    assert [path for path in links + paths if not path.exists()] == []


def test_the_chart_and_the_headline_are_those_of_the_tables(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")
    from compare import chart

    picture = text_of("ratios.svg")
    assert picture.splitlines() == list(chart.chart(text_of("performance.md")))
    headline = re.findall(r"[\d.]+× \([\d.,]+ to [\d.,]+\)", text_of(ROOT / "README.md"))
    assert [figure for figure in headline if figure in picture] == headline != []


def test_the_demo_data_is_what_its_generator_writes(tmp_path):
    (tmp_path / "again").mkdir()
    for script in (ROOT / "examples").glob("make_*.py"):
        subprocess.check_call([sys.executable, script, tmp_path / "again"])
    for name in ("payments.csv", "accounts.csv", "molecules.csv"):
        assert (tmp_path / "again" / name).read_text() == (tmp_path / name).read_text()
