import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import flexis
import pytest

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "tests" / "samples"


def need(present, what):
    """Skips without `what`, unless FLEXIS_REQUIRE_ALL makes its absence a failure."""
    if not present:
        (pytest.fail if os.environ.get("FLEXIS_REQUIRE_ALL") else pytest.skip)(f"needs {what}")


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    need((folder / "reference").is_dir(), "the real graphs in ../shared")
    return folder


@pytest.fixture(scope="session")
def real(shared):
    def read(name):
        path = shared / "data" / "graphs" / f"{name.removesuffix('.lg.gz')}.lg.gz"
        return flexis.read(path, directed="-u" not in name)

    return read


@pytest.fixture(scope="session")
def reference(shared, real):
    def load(name):
        saved = json.loads((shared / "reference" / f"{name}.json").read_text())
        patterns = {
            flexis.Pattern(p["labels"], p["edges"], directed=saved["directed"])
            for p in saved["patterns"]
        }
        assert len(patterns) == len(saved["patterns"])
        options = {key: saved[key] for key in ("support", "max_size")}
        return real(saved["graph"]), options, patterns

    return load


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(tmp_path):
    def run(*arguments, status=0, **options):
        command = [sys.executable, "-m", "flexis", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, encoding="utf-8", **options
        )
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def demo_files(tmp_path):
    shutil.copytree(Path(flexis.__file__).parent / "data", tmp_path, dirs_exist_ok=True)


@pytest.fixture
def script(write, tmp_path):
    def printed_lines(code):
        # A cluster's workers import the script, and must not print its examples again.
        quiet = "import sys\nif __name__ != '__main__': print = lambda *_: None\n"
        command = [sys.executable, write("page.py", quiet + code)]
        return subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()

    return printed_lines


@pytest.fixture
def hard():
    """No odd cycle lies in a bipartite graph, and the search for a long one does not end."""
    edges = [(u, 30 + v) for u in range(30) for v in range(30) if u != v]
    cycle = flexis.Pattern([None] * 21, [(v, (v + 1) % 21) for v in range(21)], directed=False)
    return flexis.Graph.from_edges(edges, directed=False), cycle


@pytest.fixture(scope="session", autouse=True)
def _heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and then no interrupt would arrive."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
