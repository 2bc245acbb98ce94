"""What was released keeps working, and what it saved opens. No sample is ever rewritten."""

import ast
import inspect
import json
import pickle
import shutil
from functools import reduce
from io import BytesIO

import flexis
import pytest
from conftest import SAMPLES
from flexis._cli.arguments import parser
from oracle import contents, rows

RELEASED = [
    line
    for path in sorted(SAMPLES.glob("interface-*.txt"))
    for line in path.read_text().splitlines()
]


@pytest.mark.parametrize("line", [line for line in RELEASED if not line.startswith("flexis ")])
def test_each_released_name_takes_its_arguments(line):
    name, bracket, rest = line.partition("(")
    thing = reduce(getattr, name.split("."), flexis)
    assert name.split(".")[0] in flexis.__all__
    if bracket:
        scope = {}
        exec(compile(ast.parse(f"def released({rest}: pass"), name, "exec"), scope)
        then, now = (inspect.signature(f).parameters for f in (scope["released"], thing))
        for place, (argument, old) in enumerate(then.items()):
            assert (now[argument].kind, now[argument].default) == (old.kind, old.default)
            assert old.kind != old.POSITIONAL_OR_KEYWORD or list(now)[place] == argument
        assert all(now[added].default is not now[added].empty for added in now.keys() - then.keys())


@pytest.mark.parametrize("line", [line for line in RELEASED if line.startswith("flexis ")])
def test_each_released_command_takes_its_flags(line):
    _, command, *flags = line.split()
    actions = parser()._subparsers._group_actions[0].choices[command]._actions
    assert set(flags) <= {flag for action in actions for flag in action.option_strings}


@pytest.fixture(scope="module")
def graph():
    return flexis.read(SAMPLES / "graph.lg")


@pytest.fixture(scope="module")
def result(graph):
    return flexis.mine(graph, 4, max_size=4)


def test_the_lg_result_of_0_1_opens(graph, result):
    loaded = flexis.load(SAMPLES / "result-0.lg", graph=graph)
    assert (rows(loaded), loaded.complete, loaded.verify()) == (rows(result), True, True)


def test_an_exact_checkpoint_of_format_1_resumes(graph, tmp_path):
    saved = shutil.copy(SAMPLES / "checkpoint-1-exact", tmp_path)
    options = {"support": 3, "metric": "exact", "max_size": 4}
    assert rows(flexis.mine(graph, checkpoint=saved, **options)) == rows(
        flexis.mine(graph, **options)
    )


def assert_whole(old, graph, result):
    assert contents(old["graph"]) == contents(graph)
    assert str(old["graph"]).startswith("graph.lg: 40 vertices, 66 directed edges\n  2 vertex")
    assert rows([old["pattern"]]) == rows(result[-1:])
    for name in ("result", "loaded"):
        assert (rows(old[name]), old[name].settings) == (rows(result), result.settings)
        assert [p.occurrences() for p in old[name]] == [p.occurrences() for p in result]
    assert old["result"].verify()
    assert old["result"].levels == old["levels"]
    assert [level.frequent for level in old["levels"]] == [4, 9, 4]
    assert rows(old["from lg"]) == rows(result)
    assert rows(old["selection"]) == rows(result.maximal())
    assert "candidates" not in str(old["selection"])
    assert (len(old["partial"]), "limit of 6 patterns" in old["partial"].reason) == (6, True)
    assert (len(old["exact"][0].occurrences()), old["exact"].verify()) == (11, True)
    assert [point.slider for point in old["sweep"]] == [1, 0.5]
    assert old["comparison"][0].only_here == [result[0]]


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("objects-*.pickle")), ids=lambda p: p.name)
def test_pickles_open_whole_and_pickle_again(path, graph, result):
    old = pickle.loads(path.read_bytes())
    assert_whole(old, graph, result)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert_whole(pickle.loads(pickle.dumps(old, protocol)), graph, result)


def test_new_pickles_name_only_public_paths(result):
    named = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    Spy(BytesIO(pickle.dumps([result, result[0], flexis.load(SAMPLES / "result-1.json")]))).load()
    assert named == {"flexis.Graph", "flexis.Pattern", "flexis.Result"}


def test_a_pickle_of_a_later_format_is_refused(result):
    with pytest.raises(flexis.FlexisError, match="needs a newer flexis"):
        object.__new__(flexis.Pattern).__setstate__((99, *result[0].__getstate__()[1:]))


def test_the_json_result_of_format_2_opens(graph):
    loaded, census = flexis.load(SAMPLES / "result-2.json", graph=graph), flexis.census(graph, 3)
    assert (rows(loaded), loaded.settings["randoms"], loaded.verify()) == (rows(census), 4, True)
    assert all(p.z == pytest.approx((p.support - p.expected) / max(p.sd, 1)) for p in loaded)


@pytest.mark.parametrize("version", [2, 3])
def test_saved_motifs_open_whole(version):
    """Format 2 has no wildcards, no evidence, and nothing folded."""
    saved = json.loads((SAMPLES / f"motifs-{version}.json").read_text())
    pickled = pickle.loads((SAMPLES / f"motifs-{version - 1}.pickle").read_bytes())
    for result in (flexis.load(SAMPLES / f"motifs-{version}.json"), pickled):
        figures = [(p.support, p.expected, p.p, len(p.explains)) for p in result]
        assert figures == [
            (p["support"], p["expected"], p["p"], len(p.get("explains", ())))
            for p in saved["patterns"]
        ]
        assert [p.occurrences() for p in result] == [
            list(map(tuple, p["occurrences"])) for p in saved["patterns"]
        ]
        assert (result[0].evidence is not None, ... in result[0].labels) == (version == 3,) * 2
        assert str(result[0]) in str(result)
