"""A real Dask cluster of worker processes on loopback."""

import asyncio
import gc
import os
import signal
import time
from functools import partial

import flexis
import pytest
from conftest import SAMPLES
from distributed import Client, LocalCluster
from flexis._run.cluster import Workers
from flexis._run.progress import Progress
from oracle import METRICS, lg_text, random_collection, random_edges, random_graph, rows
from planting import planted_graph


@pytest.fixture(scope="module")
def client():
    shape = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**shape) as cluster, Client(cluster) as client:
        yield client


def plugins(client):
    names = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    return [name for some in names for name in some if name.startswith("flexis")]


@pytest.mark.parametrize(
    "options",
    [
        *({"support": 12, "metric": metric, "early_stop": True} for metric in METRICS),
        {"top": 90},
        {"top": 9, "min_size": 3},
    ],
)
def test_a_cluster_gives_the_local_result(client, options):
    graph = random_graph(2, 150, 400, 2, 2)
    expected = flexis.mine(graph, max_size=4, **options)
    assert rows(flexis.mine(graph, max_size=4, client=client, **options)) == rows(expected) != []
    assert plugins(client) == []


def test_a_cluster_knows_the_graphs_of_a_collection(client):
    graph = flexis.Graph.from_graphs(random_collection(2))
    for search in (
        partial(flexis.mine, graph, 2, metric="graphs"),
        partial(flexis.motifs, graph, patterns="(a:0)-[0]-(b:0)-[0]-(c:1)"),
    ):
        here, there = search(), search(client=client)
        assert (
            [(p, p.support, p.expected) for p in there]
            == [(p, p.support, p.expected) for p in here]
            != []
        )


def test_the_command_line_takes_a_scheduler(client, cli, write):
    file = write("g.lg", lg_text(*random_edges(1, 80, 160, 2)))
    arguments = ("mine", file, "-s", 5, "--print", "csv")
    assert cli(*arguments, "--scheduler", client.scheduler.address).stdout == cli(*arguments).stdout


def test_limits_and_checkpoints_work_on_a_cluster(client, tmp_path):
    graph, options = random_graph(2, 150, 400, 2, 2), {"max_size": 4, "checkpoint": tmp_path / "c"}
    assert len(flexis.mine(graph, 6, client=client, max_patterns=200, **options)) == 200
    assert rows(flexis.mine(graph, 6, client=client, **options)) == rows(
        flexis.mine(graph, 6, max_size=4)
    )


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_killed_mid_level_changes_nothing(client, monkeypatch):
    graph = random_graph(1, 6000, 40_000, 3, 3)
    expected, victims = flexis.mine(graph, 40, max_size=4), list(client.run(os.getpid).values())[:1]

    def kill_one(_, task, finished, units, patterns):
        if victims and task.startswith("size 4") and 0 < finished < units:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(Progress, "show", kill_one)
    result = flexis.mine(graph, 40, max_size=4, client=client)
    assert (victims, result.complete, rows(result)) == ([], True, rows(expected))
    client.wait_for_workers(2)


def test_a_worker_with_another_version_is_refused(client):
    worker = list(client.nthreads())[:1]
    client.run(exec, "import flexis; flexis.__version__ = '0.0.1'", {}, workers=worker)
    try:
        with pytest.raises(
            flexis.FlexisError, match=r"worker at .* has flexis 0\.0\.1, but this is"
        ):
            flexis.mine([(1, 2)], 1, client=client)
    finally:
        client.run(exec, f"import flexis; flexis.__version__ = {flexis.__version__!r}", {})


def test_a_cluster_gives_the_local_motifs(client):
    graph, planted = planted_graph(vertices=4000, copies=20, shapes=3)
    here, there = (flexis.motifs(graph, randoms=12, client=given) for given in (None, client))
    assert (there.reason, set(there), str(there)) == (None, set(planted), str(here))


def test_a_run_that_stops_while_fetching_leaves_the_client_working(client):
    # Dask joins the fetches that wait for their turn. This holds them there.
    with Client(client.scheduler.address) as own:
        own._gather_semaphore = turn = asyncio.Semaphore(0)
        workers = Workers(own)
        outcomes = workers.batches(2, 1, lambda *ends: workers.submit(tuple, ends))
        while own._gather_future is None:
            assert next(outcomes) is None
        outcomes.close()
        own.loop.add_callback(turn.release)
        assert own.submit(abs, -7).result() == 7


def test_a_worker_keeps_its_state_when_dask_drops_spare_copies(client):
    def visit(recipe):
        worker = recipe.worker()
        worker.state = (worker.state or 0) + 1
        return worker.state, 0.1

    def wait_until(condition):
        end = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < end
            client.amm.run_once()
            client.run(gc.collect)

    def holders(key):
        return sum(client.run(lambda dask_worker: key in dask_worker.data).values())

    workers, addresses = Workers(client), list(client.nthreads())
    with workers.recipe() as recipe:

        def submit(start, _):
            return workers.submit(visit, recipe, workers=[addresses[start]])

        for stage in (1, 2, 3):
            assert list(filter(None, workers.batches(2, 1, submit))) == [stage, stage]
            wait_until(lambda: holders(recipe.key) == 1)
    recipe.release()
    homes = "len(__import__('flexis')._run.cluster._STATES)"
    wait_until(lambda: not any(client.run(eval, homes, {}).values()))


@pytest.mark.parametrize("options", [{"support": 3, "metric": "exact"}, {"top": 30}])
def test_the_graph_is_sent_once_for_all_passes(client, options, monkeypatch):
    graph, sent, submit = flexis.read(SAMPLES / "graph.lg"), [], client.submit
    monkeypatch.setattr(client, "submit", lambda *a, **k: sent.extend(a) or submit(*a, **k))
    assert flexis.mine(graph, max_size=4, client=client, **options).complete
    whole = graph._named.native.to_bytes(True)
    assert [part for part in sent if isinstance(part, bytes)].count(whole) == 1
