"""pytest-benchmark timings of whole runs, from the file to the result, on seeded graphs."""

import flexis
import pytest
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
