"""Limits, interrupts and saved files, where they are hardest to get right.

Anything that may hang runs in a process of its own, under a cap on time and on memory. Linux only.
"""

import itertools
import json
import os
import random
import select
import signal
import subprocess
import sys
import textwrap
import time
import uuid
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

import flexis
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits on processes")

#: The most seconds for which a test waits on one process.
PATIENCE = 40


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def started(*arguments, **options):
    """A Python process, which is killed on leaving, with any that it has started."""

    def prepare():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (4 * 2**30, 4 * 2**30))
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = [sys.executable, "-u", *map(str, arguments)]
    with subprocess.Popen(command, preexec_fn=prepare, start_new_session=True, **options) as child:
        try:
            yield child
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)


def output(*arguments, seconds=PATIENCE, **options):
    """The bytes that a Python process prints. It must succeed, and in time."""
    with started(*arguments, **options) as child, suppress(subprocess.TimeoutExpired):
        printed, errors = child.communicate(timeout=seconds)
        assert child.returncode == 0, errors.decode(errors="replace")
        return printed
    pytest.fail(f"still running after {seconds} s")


def python(code, seconds=PATIENCE):
    """The words that `code` prints."""
    source = "import flexis\n" + textwrap.dedent(code)
    return output("-c", source, seconds=seconds).decode().split()


def speaks_within(stream, seconds):
    return bool(select.select([stream], [], [], seconds)[0])


def ends_within(child, seconds):
    with suppress(subprocess.TimeoutExpired):
        child.communicate(timeout=seconds)
    return child.returncode is not None


def lg(labels, edges):
    """A graph in `.lg` form, from a label for each vertex and pairs of places."""
    vertices = "".join(f"v {vertex} {label}\n" for vertex, label in enumerate(labels))
    return vertices + "".join(f"e {u} {v}\n" for u, v in edges)


def shape(edges):
    """The text of the undirected pattern without labels that has these edges."""
    return str(flexis.Pattern([None] * (max(map(max, edges)) + 1), edges, directed=False))


def spider(*legs):
    """A hub with paths of these lengths."""
    ends = itertools.accumulate(legs, initial=1)
    paths = ([0, *range(start, end)] for start, end in itertools.pairwise(ends))
    return shape([edge for path in paths for edge in itertools.pairwise(path)])


def hub_with_rings(*rings):
    """A hub that is joined to every vertex of rings of these lengths."""
    edges = [(0, vertex) for vertex in range(1, sum(rings) + 1)]
    for start, end in itertools.pairwise(itertools.accumulate(rings, initial=1)):
        edges += itertools.pairwise([*range(start, end), start])
    return shape(edges)


def write_triangles(path, side, triangles, kinds=1):
    """Random directed triangles, with three labels for each kind: they are hard to pack."""
    draw, edges = random.Random(1).randrange, set()
    for kind in range(kinds):
        for _ in range(triangles):
            a, b, c = (3 * (kinds * draw(side) + kind) + corner for corner in range(3))
            edges |= {(a, b), (b, c), (c, a)}
    Path(path).write_text(lg([*range(3 * kinds)] * side, sorted(edges)))


def write_clique(path, size):
    """A clique of distinct labels: at support 1, each of its connected subgraphs is a pattern."""
    Path(path).write_text(lg(range(size), itertools.combinations(range(size), 2)))


def small_graph():
    """120 vertices of 3 labels, with a few hundred patterns of up to 4 vertices at support 3."""
    pick = random.Random(1).sample
    edges = [pick(range(120), 2) for _ in range(300)]
    return flexis.Graph.from_edges(edges, {v: "ABC"[v % 3] for edge in edges for v in edge})


# Limits and interrupts


def test_deduplicate_and_compare_are_quick_on_trees_with_a_hub():
    """Of three 21-vertex trees that differ in two legs, the two that are alike are found so."""
    trees = [spider(*[1] * 14, *legs) for legs in ((2, 4), (3, 3), (4, 2))]
    code = f"""
        trees = [flexis.Pattern.parse(text) for text in {trees!r}]
        print(len(flexis.deduplicate(trees)))
        edge = flexis.mine(flexis.Graph.from_edges([(1, 2)], directed=False), 1)
        print(len(edge.compare(trees)[-1].only_there))
    """
    assert python(code, seconds=20) == ["2", "2"]


def test_the_exact_solver_ends_with_the_time_limit():
    """Once `mine` has returned at its time limit, its solver processes are gone."""
    write_triangles("g.lg", 500, 4000)
    code = """
        import subprocess, time
        from flexis._run import limits, solvers

        children, start, now = [], solvers.Solvers._start, time.monotonic
        solvers.Solvers._start = lambda self: children.append(start(self)) or children[-1]
        # The time is up as soon as a solver is at work.
        limits.time.monotonic = lambda: now() + 999 * bool(children)
        result = flexis.mine("g.lg", 490, metric="exact", max_size=3, time_limit=900)
        print(result.complete, len(children) > 0, [c for c in children if c.poll() is None])
    """
    assert python(code, seconds=60) == ["False", "True", "[]"]


def test_the_exact_solver_ends_on_an_interrupt():
    """Ctrl-C ends a script that is mining with the exact metric."""
    write_triangles("g.lg", 500, 4000)
    code = """if True:
        import flexis
        print("mining")
        flexis.mine("g.lg", 490, metric="exact", max_size=3, early_stop=True)
    """
    with started("-c", code) as child:
        assert speaks_within(child.stdout, 20)
        time.sleep(2.5)
        child.send_signal(signal.SIGINT)
        assert ends_within(child, 4), "the process still runs 4 s after Ctrl-C"


def test_maximal_keeps_to_the_time_limit():
    """With --maximal, the output still starts soon after --time-limit has passed."""
    write_clique("g.lg", 8)
    with started("-m", "flexis", "mine", "g.lg", "-s", 1, "--time-limit", 2, "--maximal") as child:
        assert speaks_within(child.stderr, 20)  # The graph is described just before mining.
        assert speaks_within(child.stdout, 5), "no output 3 s after the limit"


def test_an_interrupt_during_maximal_keeps_what_was_found():
    """Ctrl-C after the search, while --maximal is at work, still writes the patterns."""
    write_clique("g.lg", 8)
    flags = ("-s", 1, "--time-limit", 0.5, "--maximal", "-o", "found.lg")
    with started("-m", "flexis", "mine", "g.lg", *flags) as child:
        assert speaks_within(child.stderr, 20)  # The graph is described just before mining.
        time.sleep(0.8)
        child.send_signal(signal.SIGINT)
        assert ends_within(child, 30)
    assert Path("found.lg").exists(), "nothing was written"
    assert "\ne " in Path("found.lg").read_text()


def test_max_patterns_holds_on_resuming_a_checkpoint():
    """A checkpoint with more patterns than max_patterns gives what a fresh run gives."""
    graph = small_graph()
    flexis.mine(graph, 3, max_size=4, max_patterns=200, checkpoint="run.checkpoint")
    resumed = flexis.mine(graph, 3, max_size=4, max_patterns=20, checkpoint="run.checkpoint")
    assert (len(resumed), resumed.complete) == (20, False)


def test_find_lists_a_pattern_with_twins_quickly():
    """A star of 40 leaves occurs once in itself, and listing that takes no 2^40 steps."""
    code = """
        edges = [(0, leaf) for leaf in range(1, 41)]
        graph = flexis.Graph.from_edges(edges, directed=False)
        star = flexis.Pattern([None] * 41, edges, directed=False)
        print(len(flexis.find(graph, star, disjoint=False)))
    """
    assert python(code, seconds=20) == ["1"]


def test_the_html_report_keeps_to_the_memory_limit():
    """--memory-limit is for the whole process, so it holds while the report is written."""
    pick, site = random.Random(1).sample, "https://example.org/" + "section/" * 22
    edges = ((*pick(range(300), 2), at % 8) for at in range(3000))
    rows = "".join(f"{site}{u},{site}{v},{label}\n" for u, v, label in edges)
    Path("g.csv").write_text("source,target,label\n" + rows)
    flags = "-s 3 --max-size 5 --max-patterns 12000 --memory-limit 80MB -o report.html"
    code = f"""if True:
        import resource, subprocess, sys
        subprocess.run([sys.executable, *"-m flexis mine g.csv {flags}".split()], stdout=sys.stderr)
        print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
    """
    megabytes = int(output("-c", code))
    assert Path("report.html").exists()
    assert megabytes <= 80


def test_the_canonical_form_is_quick_on_a_hub_with_rings():
    """Two spellings of one 59-vertex pattern, a hub joined to 12 rings, are found equal."""
    rings = (3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8)
    one, other = hub_with_rings(*rings), hub_with_rings(*reversed(rings))
    code = f"print(flexis.Pattern.parse({one!r}) == flexis.Pattern.parse({other!r}))"
    assert python(code, seconds=20) == ["True"]


def test_maximal_is_quick_on_a_loaded_result():
    """Of an edge and a 5 by 5 grid, loaded from .lg, the grid alone is maximal."""
    grid = [(v, v + 1) for v in range(25) if v % 5 < 4] + [(v, v + 5) for v in range(20)]
    blocks = f"t # 0 * 9\n{lg('AA', [(0, 1)])}t # 1 * 2\n{lg('A' * 25, grid)}"
    Path("two.lg").write_text("# undirected\n" + blocks)
    assert python('print(*(p.size for p in flexis.load("two.lg").maximal()))', seconds=20) == ["25"]


def test_the_default_thread_count_follows_cpu_affinity():
    """A process that is confined to one core starts no more threads than with threads=1."""
    if os.cpu_count() == 1:
        pytest.skip("needs a machine of two cores or more")
    write_triangles("g.lg", 200, 1000, kinds=4)
    code = """
        import os, threading, time
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        options = dict(metric="exact", max_size=3, early_stop=True, time_limit=2, threads={})
        run, most = threading.Thread(target=flexis.mine, args=["g.lg", 190], kwargs=options), 0
        run.start()
        while run.is_alive():
            most = max(most, threading.active_count())
            time.sleep(0.005)
        print(most)
        os._exit(0)
    """
    by_default, with_one = (int(*python(code.format(threads))) for threads in (None, 1))
    assert by_default <= with_one


# Saved files and reports


def test_a_partial_result_saved_as_lg_loads_as_partial():
    """A run that was cut short is not complete after a trip through .lg."""
    result = flexis.mine(small_graph(), 3, max_patterns=20)
    assert not result.complete
    result.save("partial.lg")
    assert not flexis.load("partial.lg").complete


def test_a_tiny_support_survives_lg():
    """A fraction score of 5e-05 loads as 5e-05, not as 5."""
    leaves = range(1, 20_001)
    edges = [(0, leaf) for leaf in leaves] + [(1, -1)]
    labels = {0: "hub", -1: "tag"} | dict.fromkeys(leaves, "leaf")
    graph = flexis.Graph.from_edges(edges, labels, directed=False)
    result = flexis.mine(graph, top=9, metric="fractional", max_size=3)
    assert 5e-05 in [pattern.support for pattern in result]
    result.save("scores.lg")
    assert [p.support for p in flexis.load("scores.lg")] == [p.support for p in result]


def test_uuid_and_date_ids_verify_after_saving():
    """A result whose vertex ids JSON holds as text still verifies against its graph."""
    graph = flexis.Graph.from_edges([(uuid.UUID(int=n), date(2024, 1, n)) for n in range(1, 6)])
    result = flexis.mine(graph, 5)
    assert len(result)
    assert result.verify()
    result.save("result.json")
    assert flexis.load("result.json", graph=graph).verify()


def test_a_wrong_type_in_a_saved_result_gives_no_traceback():
    """A JSON result with a field of the wrong type is refused with FlexisError."""
    flexis.mine(small_graph(), 10, max_size=2).save("good.json")
    for part, field, value in (
        ("levels", "threshold", None),
        ("levels", "seconds", "fast"),
        ("levels", "candidates", "9"),
        ("patterns", "occurrences", [1, 2]),
    ):
        saved = json.loads(Path("good.json").read_text())
        saved[part][0][field] = value
        Path("bad.json").write_text(json.dumps(saved))
        with pytest.raises(flexis.FlexisError, match=r"bad\.json"):
            flexis.load("bad.json")


def test_a_huge_support_gives_no_overflow():
    """Support=10**400 gives an empty result that prints."""
    for metric in ("independent", "mni", "fractional"):
        result = flexis.mine(small_graph(), 10**400, metric=metric)
        assert len(result) == 0
        assert repr(result)


def test_print_gives_the_bytes_of_the_file_on_a_cp1252_pipe():
    """--print writes UTF-8 as -o does, whatever the encoding of standard output."""
    Path("g.lg").write_text(lg(["café", "東京"] * 2, [(0, 1), (2, 3)]), encoding="utf-8")
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    flags = ("-s", 2, "-o", "saved.lg", "--print", "lg")
    printed = output("-m", "flexis", "mine", "g.lg", *flags, env=windows)
    assert printed == Path("saved.lg").read_bytes()


def test_no_level_has_more_frequent_patterns_than_candidates():
    """Wherever a time limit cuts a run, each level has frequent <= candidates."""
    Path("g.lg").write_text(lg("ABCDEFGH" * 30, itertools.combinations(range(240), 2)))
    code = """
        graph = flexis.read("g.lg", directed=False)  # A clique, so every candidate is frequent.
        for step in range(12):
            for level in flexis.mine(graph, 1, time_limit=0.05 + step / 100).levels:
                if level.frequent > level.candidates:
                    print(f"{level.frequent}>{level.candidates}")
    """
    assert python(code) == []
