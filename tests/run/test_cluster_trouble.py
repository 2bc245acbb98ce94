"""Clusters that are slow, lose their scheduler, grow, or have no usable worker.

Each test starts its own cluster on 127.0.0.1, in a process with a cap on time and on memory.
"""

import os
import signal
import subprocess
import sys
import textwrap
from contextlib import suppress

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits on processes")

#: The most seconds for which a test waits on its process.
PATIENCE = 60

#: What each script starts with. At support 2, `graph` has more patterns than any test waits for.
PRELUDE = """
import asyncio, os, random, subprocess, sys, threading, time, warnings
import flexis
from distributed import Client, LocalCluster

def local_cluster(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, processes=False, protocol="tcp",
        host="127.0.0.1", dashboard_address=None,
    )

def soon(condition, seconds):
    end = time.monotonic() + seconds
    while not condition() and time.monotonic() < end:
        time.sleep(0.02)
    return bool(condition())

def all_that_is_said(**options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            ending = flexis.mine(graph, 2, **options).reason
        except flexis.FlexisError as error:
            ending = error
    warned = [str(w.message) for w in caught if issubclass(w.category, UserWarning)]
    return " ".join([*warned, str(ending)])

pick = random.Random(1).sample
edges = [pick(range(3000), 2) for _ in range(20_000)]
graph = flexis.Graph.from_edges(edges, {v: v % 12 for v in range(3000)})
"""


def printed(code):
    """What the prelude and `code` print. They must succeed, and in time."""

    def cap_memory():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (4 * 2**30, 4 * 2**30))

    command = [sys.executable, "-u", "-c", f"{PRELUDE}{textwrap.dedent(code)}\nos._exit(0)"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, preexec_fn=cap_memory, start_new_session=True, **pipes) as child:
        try:
            with suppress(subprocess.TimeoutExpired):
                said, errors = child.communicate(timeout=PATIENCE)
                assert child.returncode == 0, errors[-2000:]
                return said.strip()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
    pytest.fail(f"still running after {PATIENCE} s")


def test_a_slow_link_does_not_stall_the_run():
    """A run of two batches finishes although each result takes 1.2 s to fetch."""
    code = """
        cluster = local_cluster(1)
        client, handlers = Client(cluster), cluster.workers[0].handlers
        send = handlers["get_data"]

        async def send_slowly(comm, **request):
            await asyncio.sleep(1.2)
            return await send(comm, **request)

        handlers["get_data"] = send_slowly
        result = flexis.mine([(1, 2), (3, 4)], 2, max_size=2, client=client, time_limit=30)
        print(len(result), result.complete)
    """
    assert printed(code) == "1 True"


def test_losing_the_scheduler_gives_a_partial_result():
    """If the scheduler shuts down between two polls, the patterns so far are returned."""
    code = """
        class Unlucky(Client):
            batches = 0

            def submit(self, *arguments, **options):
                self.batches += 1
                if self.batches == 20:
                    cluster.close()
                    soon(lambda: self.status == "closed", 2)
                return super().submit(*arguments, **options)

        cluster = local_cluster(1)
        try:
            result = flexis.mine(graph, 2, client=Unlucky(cluster, timeout=1), time_limit=4)
            print(len(result) > 0, result.complete)
        except Exception as error:
            print(repr(error))
    """
    assert printed(code) == "True False"


def test_an_adaptive_cluster_grows():
    """With a minute of work in one stage, a cluster that may have 1 to 3 workers gets 3."""
    code = """
        edges = [(*pick(range(3000), 2), at % 6000) for at in range(60_000)]
        graph = flexis.Graph.from_edges(edges)  # Each pair of edge labels is a candidate.
        cluster = local_cluster(1)
        cluster.adapt(minimum=1, maximum=3, interval="100ms")
        options = {"client": Client(cluster), "time_limit": 25}
        threading.Thread(target=flexis.mine, args=[graph, 2], kwargs=options, daemon=True).start()
        soon(lambda: len(cluster.workers) == 3, 20)
        print(len(cluster.workers))
    """
    assert printed(code) == "3"


def test_a_killed_client_leaves_nothing_on_the_workers():
    """After a client is killed in mid-run, the workers drop their copy of its graph."""
    code = f"""
        cluster = local_cluster(1)
        worker = cluster.workers[0]
        before = set(worker.plugins)
        mine = "flexis.mine(graph, 2, client=Client(%r), time_limit=25)" % cluster.scheduler_address
        victim = subprocess.Popen([sys.executable, "-c", {PRELUDE!r} + mine])
        is_mining = soon(lambda: worker.state.executed_count, 20)
        victim.kill()
        soon(lambda: set(worker.plugins) <= before, 10)
        print(is_mining, sorted(set(worker.plugins) - before))
    """
    assert printed(code) == "True []"


def test_a_cluster_without_workers_is_named_as_the_cause():
    """A run that waited in vain for workers says so, in a warning, an error or its reason."""
    code = "print(all_that_is_said(client=Client(local_cluster(0)), time_limit=2))"
    assert "worker" in printed(code)


def test_a_late_worker_without_flexis_is_named_as_the_cause():
    """If the only worker joins late and lacks flexis, the message names both."""
    code = """
        cluster = local_cluster(0)
        late = f'''if True:
            import asyncio, sys
            sys.modules["flexis"] = None
            from distributed import Worker
            async def serve():
                options = dict(nthreads=1, host="127.0.0.1", dashboard_address=None)
                async with Worker({cluster.scheduler_address!r}, **options) as worker:
                    await worker.finished()
            asyncio.run(serve())
        '''
        client, quiet = Client(cluster), dict(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        subprocess.Popen([sys.executable, "-c", late], **quiet)
        print(all_that_is_said(client=client, time_limit=8))
    """
    said = printed(code)
    assert "worker" in said
    assert "flexis" in said


@pytest.mark.parametrize("call", ["mine(graph, 2, ", "motifs(graph, "])
@pytest.mark.parametrize(
    "silent",
    ['cluster.workers[0].handlers["run"]', 'cluster.scheduler.handlers["ncores"]'],
    ids=["worker", "scheduler"],
)
def test_the_time_limit_holds_while_the_cluster_does_not_answer(silent, call):
    code = f"""
        cluster = local_cluster(1)
        client = Client(cluster)

        async def never(*_, **__):
            await asyncio.sleep(3600)

        {silent} = never
        print(flexis.{call}client=client, time_limit=0.5).reason)
    """
    assert printed(code).startswith("Stopped by the time limit")


@pytest.mark.parametrize("silent", ["identity", "ncores"])
def test_the_command_keeps_its_time_limit_while_the_scheduler_does_not_answer(silent):
    code = f"""
        cluster = local_cluster(1)

        async def never(*_, **__):
            await asyncio.sleep(3600)

        cluster.scheduler.handlers["{silent}"] = never
        file = flexis.__path__[0] + "/data/payments.csv"
        flags = ["-s", "2", "--time-limit", "2", "--scheduler", cluster.scheduler_address]
        command = [sys.executable, "-m", "flexis", "mine", file, *flags]
        done = subprocess.run(command, capture_output=True, text=True, timeout=20)
        print(done.returncode, "Traceback" in done.stderr, "no answer in 2 s" in done.stderr)
    """
    assert printed(code) == ("2 False True" if silent == "identity" else "3 False False")
