"""pytest-benchmark timings of whole runs, on seeded graphs and the quicker rows of table E."""

from pathlib import Path

import flexis
import pytest
from compare.real_labels import E
from compare.synthetic import write_power_law

RUNS = {
    "independent": {"support": 60, "max_size": 3},
    "exact": {"support": 150, "max_size": 3, "metric": "exact"},
    "mni": {"support": 180, "max_size": 4, "metric": "mni"},
    "fractional": {"support": 120, "max_size": 4, "metric": "fractional"},
    "top": {"top": 200, "metric": "mni", "max_size": 4},
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("graphs") / "power-law.lg"
    write_power_law(path, 50_000, 5, 3)
    return path


def test_read(benchmark, file):
    assert benchmark(flexis.read, file).num_vertices == 5000


@pytest.mark.parametrize("name", RUNS)
def test_mine(benchmark, file, name):
    result = benchmark(flexis.mine, file, early_stop=True, **RUNS[name])
    benchmark.extra_info["patterns"] = len(result)
    assert result.complete
    assert result[-1].size > 2


@pytest.mark.parametrize("at", [4, 5, 7, 8, 10], ids=lambda at: f"{E[at][0]}-{at}")
def test_real_labels(benchmark, at):
    name, options = E[at]
    path = Path(__file__).parents[2] / "shared" / "data" / "graphs" / f"{name}.lg.gz"
    if not path.exists():
        pytest.skip("needs the real graphs in ../shared")
    graph = flexis.read(path, directed=not name.endswith("-u"))
    assert benchmark.pedantic(
        flexis.mine, [graph], {"early_stop": True, **options}, rounds=3
    ).complete


@pytest.fixture(scope="module")
def large(file):
    return flexis.mine(file, 25, max_size=4, max_patterns=50_000)


@pytest.mark.parametrize("kind", ["txt", "csv", "json", "html"])
def test_save(benchmark, large, kind, tmp_path):
    benchmark(large.save, tmp_path / f"result.{kind}")
    assert (tmp_path / f"result.{kind}").stat().st_size > len(large)


def test_load(benchmark, large, tmp_path):
    large.save(tmp_path / "result.json")
    assert len(benchmark(flexis.load, tmp_path / "result.json")) == len(large)


@pytest.mark.parametrize("method", ["to_frame", "closed", "maximal"])
def test_handle(benchmark, large, method):
    assert 0 < len(benchmark(getattr(large, method))) <= len(large)


def test_motifs(benchmark, file):
    assert benchmark.pedantic(flexis.motifs, [file], rounds=3).complete


def test_census(benchmark, file):
    assert benchmark(flexis.census, file, 3).complete
