"""Limits, interrupts, checkpoints, forks and threads."""

import _thread
import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import flexis
import pytest
from conftest import SAMPLES
from flexis import _core
from flexis._model import memory
from flexis._run import checkpoint, limits, local, run
from oracle import METRICS, lg_text, random_edges, random_graph, rows

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture(scope="module")
def endless():
    return random_graph(1, 3000, 30_000, 4, 3)


@pytest.fixture(scope="module")
def graph():
    return random_graph(2, 150, 400, 2, 2)


def assert_true_as_far_as_it_goes(result, graph, **options):
    assert not result.complete
    whole = [level.size for level in result.levels if level.complete]
    if whole:
        expected = flexis.mine(graph, max_size=whole[-1], **options)
        assert rows(result[: len(expected)]) == rows(expected)
    assert result[:: len(result) // 50 + 1].verify()


@pytest.mark.parametrize("metric", METRICS)
def test_a_time_limit_gives_a_true_partial_result(endless, metric):
    options = {"support": 5, "metric": metric, "early_stop": True}
    result = flexis.mine(endless, time_limit=0.3, **options)
    assert "the time limit of 0.3 s" in result.reason
    assert_true_as_far_as_it_goes(result, endless, **options)


def test_a_memory_limit_does_too(endless):
    result = flexis.mine(
        endless, 2, early_stop=True, memory_limit=_core.memory_in_use()[0] / 0.9 + 2**25
    )
    assert "the memory limit" in result.reason
    assert_true_as_far_as_it_goes(result, endless, support=2, early_stop=True)


@linux
def test_the_default_limit_heeds_ulimit(write, cli):
    import resource

    file = write("g.lg", lg_text(*random_edges(1, 3000, 30_000, 4, 3)))
    cap = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))}
    done = cli("mine", file, "-s", 2, "--early-stop", "--threads", 2, "-o", "r.lg", status=3, **cap)
    assert "512 MB cap on address space" in done.stdout


@pytest.mark.parametrize(
    "files",
    [
        {
            "/proc/self/cgroup": "0::/a/b\n",
            "/sys/fs/cgroup//a/b/memory.max": "max",
            "/sys/fs/cgroup//a/memory.max": "1000",
        },
        {
            "/proc/self/cgroup": "4:memory:/a\n",
            "/sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
        },
    ],
)
def test_the_default_limit_heeds_the_container(monkeypatch, files):
    monkeypatch.setattr(memory, "_read", lambda path: files.get(path, ""))
    assert memory.allowance() == 850


def test_a_limit_on_patterns_cuts_at_the_same_place_on_any_threads(endless, graph):
    one, many = (flexis.mine(endless, 5, max_patterns=900, threads=n) for n in (1, 4))
    assert (len(one), rows(one)) == (900, rows(many))
    assert_true_as_far_as_it_goes(one, endless, support=5)
    total = len(flexis.mine(graph, 15))
    assert flexis.mine(graph, 15, max_patterns=total).complete
    assert not flexis.mine(graph, 15, max_patterns=total - 1).complete


def test_an_interrupt_reaches_into_one_hard_search(hard):
    exact = partial(flexis.count, metric="exact")
    for search in (flexis.count, flexis.find, exact, flexis.features):
        threading.Timer(0.1, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt):
            search(*hard)


def test_an_interrupt_carries_the_partial_result(endless):
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        flexis.mine(endless, 5)
    assert "an interrupt" in caught.value.result.reason
    assert_true_as_far_as_it_goes(caught.value.result, endless, support=5)


def test_progress_shows_only_where_it_is_wanted(graph, capsys):
    flexis.mine(graph, 15)
    assert capsys.readouterr() == ("", "")
    flexis.mine(graph, 15, progress=True)
    printed, shown = capsys.readouterr()
    assert (printed, "size 3, 2 edges" in shown, " left" in shown) == ("", True, True)


@pytest.mark.parametrize("goal", [{"support": 9}, {"top": 300}])
@pytest.mark.parametrize("metric", METRICS)
def test_a_run_stopped_again_and_again_resumes_to_the_same_result(
    graph, tmp_path, monkeypatch, metric, goal
):
    options = {
        "metric": metric,
        "max_size": 3 if metric == "exact" else 4,
        "early_stop": True,
        **goal,
    }
    if metric == "exact" and "top" in goal:
        options["top"] = 3
    expected, looks = flexis.mine(graph, **options), []

    def check(*_):
        looks.append(1)
        if len(looks) > runs:
            raise limits.LimitReached("the test")

    monkeypatch.setattr(local, "TICK", 0.0002)
    monkeypatch.setattr(limits.Limits, "check", check)
    for runs in range(1, 999):
        looks.clear()
        result = flexis.mine(graph, checkpoint=tmp_path / "c", threads=1 + runs % 2, **options)
        if result.complete:
            break
    assert runs > 1
    assert (
        rows(result)
        == rows(expected)
        == rows(flexis.mine(graph, checkpoint=tmp_path / "c", **options))
    )


KILLABLE = """
import sys, flexis
from flexis._run import checkpoint, local
checkpoint.INTERVAL, checkpoint.SPACING, local.TICK = 0, 0, 0.002
graph = flexis.read(sys.argv[1])
print(flush=True)
flexis.mine(graph, 40, max_size=4, threads=1, checkpoint=sys.argv[2])
"""


@linux
def test_twenty_kills_lose_nothing(write, tmp_path):
    file, saved = write("g.lg", lg_text(*random_edges(1, 6000, 40_000, 3, 3))), tmp_path / "c"
    started = time.perf_counter()
    expected = flexis.mine(file, 40, max_size=4, threads=1)
    seconds, draw, states = time.perf_counter() - started, random.Random(1), set()
    for _ in range(20):
        with subprocess.Popen(
            [sys.executable, "-c", KILLABLE, file, saved], stdout=subprocess.PIPE
        ) as process:
            process.stdout.readline()
            time.sleep(draw.uniform(0, seconds / 8))
            process.kill()
        assert process.returncode in (0, -9)
        states.add(saved.exists() and saved.read_bytes())
    assert len(states) > 5
    assert rows(flexis.mine(file, 40, max_size=4, checkpoint=saved)) == rows(expected)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c", "g.lg"]


@linux
def test_a_full_disk_leaves_the_previous_checkpoint(graph, tmp_path):
    import resource

    saved = tmp_path / "c"
    flexis.mine(graph, 9, max_size=4, checkpoint=saved, max_patterns=20)
    before, caps = saved.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, caps[1]))
    try:
        with pytest.warns(UserWarning, match="the previous checkpoint is kept"):
            result = flexis.mine(graph, 9, max_size=4, checkpoint=saved)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, caps)
    assert (result.complete, saved.read_bytes(), os.listdir(tmp_path)) == (True, before, ["c"])
    assert rows(flexis.mine(graph, 9, max_size=4, checkpoint=saved)) == rows(result)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (bytes, {"support": 16}, "other settings: support 15, not 16"),
        (bytes, {"metric": "mni"}, "other settings: metric"),
        (bytes, {"graph": random_graph(3, 150, 400, 2, 2)}, "of another graph"),
        (lambda data: data[:-1], {}, "is damaged"),
        (lambda data: data[:19], {}, "is damaged"),
        (lambda data: data[:400] + bytes([data[400] ^ 1]) + data[401:], {}, "is damaged"),
        (lambda data: data.replace(b" 1\n", b" 3\n", 1), {}, "needs a newer flexis"),
        (lambda _: b"my notes", {}, "is not a flexis checkpoint"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_untouched(graph, tmp_path, change, options, message):
    saved = tmp_path / "c"
    flexis.mine(graph, 15, checkpoint=saved)
    saved.write_bytes(content := change(saved.read_bytes()))
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.mine(**{"graph": graph, "support": 15, **options}, checkpoint=saved)
    assert saved.read_bytes() == content


def test_the_sample_of_format_1_resumes(tmp_path):
    """It was saved halfway through a stage, so it also pins the order of units."""
    graph, saved = (
        flexis.read(SAMPLES / "graph.lg"),
        shutil.copy(SAMPLES / "checkpoint-1", tmp_path),
    )
    assert Path(saved).read_bytes().startswith(checkpoint.MAGIC + b"1\n")
    resumed = flexis.mine(graph, 4, max_size=4, checkpoint=saved)
    assert rows(resumed) == rows(flexis.load(SAMPLES / "result-1.json"))


@linux
@pytest.mark.filterwarnings("ignore:.*fork")
def test_mining_after_fork_and_from_two_threads(graph):
    def mine(metric):
        result = flexis.mine(graph, 12, max_size=3, metric=metric, early_stop=True)
        return rows(result), result[-1].occurrences()

    expected = list(map(mine, METRICS))
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(mine, METRICS * 2)) == expected * 2
    child = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(list(map(mine, METRICS)) != expected)
    )
    child.start()
    child.join(120)
    child.kill()
    assert child.exitcode == 0


def test_top_keeps_what_its_probe_found_when_a_limit_falls(graph, monkeypatch):
    probes, finish = [], run.Pass._finish

    def check(*_):
        if any(len(probe.patterns) == 5 for probe in probes):
            raise limits.LimitReached("the test")

    monkeypatch.setattr(
        run.Pass, "_finish", lambda *given: probes.append(finish(*given)) or probes[-1]
    )
    monkeypatch.setattr(limits.Limits, "check", check)
    result = flexis.mine(graph, top=5, min_size=4, max_size=4)
    assert (len(result), "No size is complete" in result.reason, result.verify()) == (5, True, True)


def test_ctrl_c_while_the_findings_are_gathered_keeps_them(monkeypatch):
    from flexis._run.run import Pass

    wind_up = Pass.wind_up
    monkeypatch.setattr(
        Pass, "wind_up", lambda *given: signal.raise_signal(signal.SIGINT) or wind_up(*given)
    )
    with pytest.raises(KeyboardInterrupt) as caught:
        flexis.mine([(1, 2), (3, 4)], 2)
    assert (len(caught.value.result), caught.value.result.complete) == (1, True)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_while_memory_is_freed_keeps_the_result(graph, monkeypatch):
    whole = rows(flexis.mine(graph, 15))
    monkeypatch.setattr(
        "flexis._model.memory.give_back", lambda _: signal.raise_signal(signal.SIGINT)
    )
    with pytest.raises(KeyboardInterrupt) as caught:
        flexis.mine(graph, 15)
    assert rows(caught.value.result) == whole
