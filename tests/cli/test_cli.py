"""The command line, as a process."""

import json
import os
import signal
import subprocess
import sys

import flexis
import pytest
from conftest import need
from flexis._cli import main
from flexis._cli.demo import SCHEMES
from flexis._model.columns import Columns
from oracle import lg_text, random_edges, rows


@pytest.fixture
def file(write):
    return write("graph.lg", lg_text(*random_edges(1, 80, 160, 2)))


@pytest.fixture
def endless(write):
    return write("endless.lg", lg_text(*random_edges(1, 3000, 30_000, 4, 3)))


def test_help_leads_to_a_first_result(cli, file):
    assert "flexis mine edges.csv " in cli("--help").stdout
    assert cli("--version").stdout.split() == ["flexis", flexis.__version__]
    done = cli("mine", file)
    assert "flexis chose: --top 20" in done.stderr
    assert done.stdout.startswith("20 patterns")


def test_the_first_answer_falls_back_to_single_edges(cli, write):
    assert cli("mine", write("g.txt", "1 2\n3 4\n")).stdout.startswith("1 pattern: 1 of 2")


def test_the_demo_finds_the_planted_schemes(cli):
    said = cli("demo").stdout
    assert [said.count(name) for name in SCHEMES] == [1] * 4
    assert "not planted" not in said


def test_motifs_take_patterns_as_text_or_saved(cli, file):
    cli("mine", file, "--top", 2, "-o", "two.json")
    done = cli(
        "motifs", file, "--patterns", "two.json", "(a:X)-->(b:X)", "--randoms", 5, "--print", "csv"
    )
    assert done.stdout.startswith("pattern,size,edges,support,is_lower_bound,expected,sd,z,p,text")
    assert len(done.stdout.splitlines()) == 4


def test_options_reach_the_miner(cli, file, tmp_path):
    flags = (
        "--undirected -s 9 --slider 0.3 --min-size 3 --max-size 4 --max-label-repeats 3 --maximal"
    )
    cli("mine", file, *flags.split(), "-o", "r.json", "-o", "r.dot", "--occurrences", "o.csv")
    options = {"slider": 0.3, "min_size": 3, "max_size": 4, "max_label_repeats": 3}
    expected = flexis.mine(flexis.read(file, directed=False), 9, **options).maximal()
    assert rows(flexis.load(tmp_path / "r.json")) == rows(expected) != []
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "graph.lg",
        "o.csv",
        "r.dot",
        "r.json",
    ]


def test_standard_output_holds_the_result_alone(cli, file):
    expected = flexis.mine(file, 4, metric="mni", max_size=4)
    printed = cli(
        "mine", file, "-s", 4, "--metric", "mni", "--max-size", 4, "--print", "json"
    ).stdout
    assert len(json.loads(printed)["patterns"]) == len(expected) > 50
    assert (
        str(expected[-1]) in cli("mine", file, "-s", 4, "--metric", "mni", "--max-size", 4).stdout
    )


def test_results_do_not_depend_on_the_hash_seed(cli, write):
    edges, _ = random_edges(1, 80, 160, 2, 2)
    file = write(
        "g.gml",
        "graph [ {} {} ]".format(
            " ".join(f'node [ id "v{v}" kind "k{v % 2}" ]' for v in range(80)),
            " ".join(f'edge [ source "v{u}" target "v{v}" type "t{x}" ]' for u, v, x in edges),
        ),
    )
    runs = [
        cli("mine", file, "-s", 5, "--print", "csv", env={**os.environ, "PYTHONHASHSEED": s})
        for s in "12"
    ]
    assert runs[0].stdout == runs[1].stdout != ""


def test_info_count_find_and_sweep(cli, file, tmp_path):
    best = flexis.mine(file, top=1)[0]
    assert f"The best edge has {best.support}." in cli("info", file).stdout
    assert cli("count", file, best).stdout == f"{best.support}\n"
    found = [
        tuple(map(int, line.split("\t"))) for line in cli("find", file, best).stdout.splitlines()
    ]
    assert found == best.occurrences()
    assert len(cli("find", file, best, "--all", "--limit", 2).stdout.splitlines()) == 2
    lacking = cli("count", file, "(a:9)-[0]->(b:0)")
    assert (lacking.stdout, "no vertex of the graph has the label 9" in lacking.stderr) == (
        "0\n",
        True,
    )
    table = cli("sweep", file, "-s", 12, "--max-size", 3, "--sliders", "1,0", "-o", "s.svg").stdout
    assert [line.split()[0] for line in table.splitlines()] == ["slider", "1", "0"]
    assert (tmp_path / "s.svg").read_text().startswith("<svg")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mine absent.lg -s 5", "absent.lg: no such file"),
        ("mine . -s 5", "cannot read ."),
        ("mine endless.lg -s 0", "support must be"),
        ("mine endless.lg -s x", "invalid number"),
        ("mine endless.lg -s 5 --slider 2", "slider must be"),
        ("mine endless.lg -s 5 --max-size 65", "max_size must be"),
        ("mine endless.lg --metric mis", "invalid choice"),
        ("mine endless.lg -s 1 -o out.pdf", "must end in .txt, .json"),
        ("mine endless.lg -s 1 -o absent/out.json", "its folder does not exist"),
        ("mine endless.lg -s 1 -o endless.lg", "already uses that file"),
        ("count endless.lg (a)-", "cannot read the pattern"),
        ("", "usage"),
    ],
)
def test_bad_input_exits_with_2_before_any_mining(cli, endless, arguments, message):
    assert message in cli(*arguments.split(), status=2).stderr


def test_a_partial_result_exits_with_3(cli, endless, tmp_path):
    done = cli("mine", endless, "-s", 2, "--max-patterns", 100, "-o", "r.json", status=3)
    assert "Stopped by the limit of 100 patterns" in done.stdout
    assert len(flexis.load(tmp_path / "r.json")) == 100


def start(*arguments):
    command = [sys.executable, "-m", "flexis", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_what_was_found(endless, tmp_path, sent):
    with start("mine", endless, "-s", 2, "--progress", "-o", tmp_path / "r.lg") as process:
        shown = b""
        while b"size 3" not in shown:
            shown += process.stderr.read1() or pytest.fail("the run ended")
        process.send_signal(sent)
        printed, _ = process.communicate()
    assert (process.returncode, b"Stopped by an interrupt" in printed) == (130, True)
    assert len(flexis.load(tmp_path / "r.lg")) >= 48


@pytest.mark.parametrize("kind", ["csv", "json", "txt"])
def test_a_signal_while_writing_leaves_the_first_patterns(file, tmp_path, monkeypatch, kind):
    steps, taken = Columns.steps, []

    def signalling(self):
        for some in steps(self):
            taken.append(some)
            if len(taken) == 2:
                signal.raise_signal(signal.SIGTERM)
            yield some

    monkeypatch.setattr(Columns, "steps", signalling)
    for name in ("_model.columns.STEP", "_cli.output.RESCUED", "_write.summary.READABLE"):
        monkeypatch.setattr(f"flexis.{name}", 3)
    path = tmp_path / f"r.{kind}"
    assert main(["mine", str(file), "-s", "3", "--max-size", "4", "-o", str(path)]) == 130
    assert len(taken) <= 3
    assert path.read_text().count("(a:" if kind != "json" else '"labels"') == 3


def test_contrast_and_features_of_a_collection(cli, write):
    lines = [f"={n},a,b,{'pays' if n % 2 else 'owes'},{n % 2}\n" for n in range(40)]
    path = write("t.csv", "g,from,to,type,y\n" + "".join(lines))
    done = cli("contrast", path, "--graph-id", "g", "--classes", "y", "-o", "c.json")
    assert ("100.0%" in done.stdout, "40 graphs" in done.stderr) == (True, True)
    flags = ("--graph-id", "g", "--edge-label", "type", "--per", "graph", "--patterns", "c.json")
    table = cli("features", path, *flags).stdout.splitlines()
    assert table[:3] == ["graph,(a)-[owes]->(b),(a)-[pays]->(b)", "'=0,1,0", "'=1,0,1"]


def test_a_closed_pipe_is_no_error(endless):
    with start("mine", endless, "-s", 2, "--max-size", 3) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0


def test_census_and_the_options_of_count(cli, file, endless, tmp_path):
    flags = ("--size", 4, "--no-induced", "--randoms", 3, "--seed", 2, "-o", "c.json")
    assert "expected" in cli("census", file, *flags).stdout
    expected = flexis.census(file, 4, induced=False, randoms=3, seed=2)
    assert flexis.load(tmp_path / "c.json").to_frame().equals(expected.to_frame())
    best = flexis.census(file, 3)[0]
    assert cli("count", file, best, "--metric", "total", "--induced").stdout == f"{best.support}\n"
    assert len(cli("find", file, best, "--all", "--induced").stdout.splitlines()) == best.support
    done = cli("count", file, "(a:*)-[*]->(b:*)", "--metric", "total")
    assert (int(done.stdout), "warning" in done.stderr) == (flexis.read(file).num_edges, False)
    assert (
        "lower bounds"
        in cli("census", endless, "-k", 7, "--time-limit", 0.2, "-o", "c.lg", status=3).stdout
    )
    assert "flexis census" in cli("mine", file, "--metric", "total", status=2).stderr


def test_count_prints_a_bare_number_and_says_that_it_is_not_the_total(cli, write):
    fan = write("fan.txt", "".join(f"0 {n}\n0 {n + 1}\n{n} {n + 1}\n" for n in range(1, 11, 2)))
    asked = ("count", fan, "(a)--(b)--(c)--(a)", "--undirected")
    assert (cli(*asked).stdout, "--metric total" in cli(*asked).stderr) == ("1\n", True)
    assert cli(*asked, "--metric", "total", "--at", "a=0").stdout == "5\n"


@pytest.mark.parametrize("command", ["census", "mine", "motifs"])
def test_a_full_standard_error_costs_no_result(command, write, tmp_path):
    need(os.path.exists("/dev/full"), "a device that is always full")
    edges, output = write("e.txt", "".join(f"{n} {n + 1}\n" for n in range(20))), tmp_path / "o.csv"
    with open("/dev/full", "w") as full:
        words = [sys.executable, "-m", "flexis", command, edges, "-o", output]
        done = subprocess.run(words, stdout=subprocess.PIPE, stderr=full, check=False)
    assert (done.returncode, output.exists()) == (0, True)
