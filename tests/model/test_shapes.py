"""Patterns as values: their checks, their equality and their text form."""

import random

import flexis
import pytest
from flexis import Pattern
from oracle import form_of, small

pytestmark = pytest.mark.filterwarnings("ignore:An edge is written twice")

AWKWARD = [
    "<script>",
    'a"b',
    "=1+1",
    "007",
    "7",
    7,
    -3,
    "",
    " ",
    "a b",
    "é",
    "x\ny",
    "\\",
    ")-[",
    "None",
    None,
    "\ud800",
]


@pytest.mark.parametrize(
    ("labels", "edges", "message"),
    [
        ("A", [], "2 to 64 vertices, not 1"),
        ("A" * 65, [(0, v) for v in range(1, 65)], "not 65"),
        ("ABC", [(0, 1)], "nothing joins vertex 2"),
        ("AB", [(0, 2)], "from 0 to 1, not 2"),
        ("AB", [(0, 1), (1, 1)], "no loops"),
        ("AB", [(0,)], r"\(from, to\)"),
        (3, [], "a list of labels"),
    ],
)
def test_bad_patterns(labels, edges, message):
    with pytest.raises(flexis.FlexisError, match=message):
        Pattern(labels, edges)


def random_pattern(draw, labels, most=30):
    size = draw.randint(2, most)
    ends = [(draw.randrange(v), v) for v in range(1, size)]
    ends += [draw.sample(range(size), 2) for _ in range(draw.randrange(4))]
    edges = [(*draw.sample(pair, 2), draw.choice(labels)) for pair in ends]
    return Pattern(
        draw.choices(labels, k=size), draw.sample(edges, len(edges)), directed=draw.random() < 0.5
    )


def test_equality_hashing_and_deduplicate_agree_with_brute_force():
    draw = random.Random(0)
    patterns = [random_pattern(draw, [0, 1], most=3) for _ in range(1500)]
    firsts = {}
    for pattern in patterns:
        firsts.setdefault((pattern.directed, form_of(pattern)), pattern)
    assert 200 < len(firsts) < 1200
    assert list(map(id, flexis.deduplicate(patterns))) == list(map(id, firsts.values()))
    assert list(map(id, dict.fromkeys(patterns))) == list(map(id, firsts.values()))
    assert Pattern([1, 1], [(0, 1)]) != Pattern(["1", "1"], [(0, 1)])


def test_the_text_form_round_trips():
    draw = random.Random(0)
    for _ in range(400):
        pattern = random_pattern(draw, AWKWARD)
        back = Pattern.parse(str(pattern))
        assert back == pattern
        assert str(pattern).isprintable()


def test_a_mined_pattern_reads_in_the_order_of_its_occurrences():
    for seed in range(4):
        for pattern in flexis.mine(small(seed).graph, 1, max_size=5):
            back = Pattern.parse(str(pattern))
            assert (back.labels, str(back)) == (pattern.labels, str(pattern))


def test_the_text_form_as_people_type_it():
    expected = Pattern(["Account", "Shop"], [(0, 1, "pays"), (1, 0, "refunds")])
    assert Pattern.parse("(a:Account)-[pays]->(b:Shop), (b)-[refunds]->(a)") == expected
    assert Pattern.parse("( x : Account ) -[:pays]-> (y:Shop) -[ refunds ]-> (x)") == expected
    assert Pattern.parse("()<->()") == Pattern([None] * 2, [(0, 1), (1, 0)])
    assert Pattern.parse("(a)-(b)--(c)") == Pattern([None] * 3, [(0, 1), (1, 2)], directed=False)
    for text, message in {
        "(a)->": "character 6: expected a vertex",
        "(a)=>(b)": "character 4: expected a comma, or an edge",
        "(a:X)->(a:Y)": "already has the label 'X'",
        "(a)->(b)--(c)": "mixes directed and undirected",
        '(a:"\\q")->(b)': "backslash",
    }.items():
        with pytest.raises(flexis.FlexisError, match=message):
            Pattern.parse(text)
