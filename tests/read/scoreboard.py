"""The scoreboard for the reading of tables: `python scoreboard.py [SEED ...]` prints it.

Each line of `layouts.txt` is written as a table at three sizes, and read with no option. It has a
header (`-` for none), a letter for each column, a shape and a style of ids. The ends are `s` and
`o`; the other letters are in `OTHER`. In the shapes `rated` and `member`, the two ends count
different things. It uses the public interface alone, so it scores any release.
"""

import csv
import random
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import flexis

SYLLABLES = "ka lo mi ra te su no vi da pe zu ho ba ne".split()
TWO_KINDS = ("rated", "member")
LAYOUTS = Path(__file__).with_name("layouts.txt").read_text().splitlines()
#: Layouts that the rules misread, as another table could be written just so. They need a warning.
AMBIGUOUS = [
    "- rso social int",
    "class,superclass,module,package sokk tree name",
    "created_by,assigned_to,priority soL social int",
    "drug,target,source soL fan gene",
    "drug_id,target_id so rated int",
    "from,to,host,guest yyso social name",
    "office,home_city,player,opponent ccso social name",
    "user,friend,address1,address2 socc social int",
    "user_id,movie_id so rated code",
]
SIZES = (14, 200, 3000)
draw = random.Random()


def word(number: int) -> str:
    """A made-up word that no other number has."""
    number, text = number + 15, ""
    while number:
        number, digit = divmod(number, len(SYLLABLES))
        text += SYLLABLES[digit]
    return text


IDS: dict[str, Callable[[int], str]] = {
    "int": lambda i: str(i + 1),
    "name": lambda i: word(i).title(),
    "code": lambda i: f"P{i + 100:04}",
    "gene": lambda i: word(i).upper()[:6] + str(i),
    "url": lambda i: f"https://example.org/{word(i)}/{i}.html",
    "mail": lambda i: f"{word(i)}@example.org",
    "ip": lambda i: f"192.168.{100 + i // 250}.{i % 250 + 1}",
    "ip2": lambda i: f"10.0.{i // 250}.{i % 250 + 1}",
    "arxiv": lambda i: f"{2101 + i % 12}.{i + 1001:05}",
    "year": lambda i: str(1901 + i),
    "phone": lambda i: str(612000000 + i * 7919),
    "acct": lambda i: str(1000000001 + i * 13),
    "wbs": lambda i: f"{i // 9 + 1}.{i % 9 + 1}",
    "go": lambda i: f"GO:{i + 8150:07}",
    "port": lambda i: f"host{i // 4}:{8080 + i % 4}",
    "locus": lambda i: f"chr{i % 5 + 1}:{i * 5000 + 10000}",
    "mac": lambda i: f"aa:0b:1c:2d:{i // 256:02x}:{i % 256:02x}",
    "doi": lambda i: f"10.1000/{word(i)}.{i}",
    "ymd": lambda i: str(20200101 + i),
    "icd": lambda i: f"{250 + i // 10}.{i % 10}",
    "maven": lambda i: f"org.{word(i // 4)}:{word(i)}",
    "uuid": lambda i: f"{i * 2654435761 % 2**32:08x}-aaaa-4bbb-8ccc-{i:012x}",
    "part": lambda i: f"{10 + i % 80}-{10 + i // 80}-{1000 + i}",
    "zip": lambda i: f"{i + 1001:05}",
    "path": lambda i: f"src/{word(i // 5)}/{word(i)}.py",
}
#: A column that is no end, from the number of its row.
OTHER: dict[str, Callable[[int], object]] = {
    "L": lambda _: draw.choice(["alpha", "beta", "gamma"]),
    "w": lambda _: f"{draw.random() * 9:.2f}",
    "n": lambda _: draw.randrange(1, 6),
    "N": lambda _: draw.randrange(1, 900),
    "d": lambda _: f"2021-{draw.randrange(1, 13):02}-{draw.randrange(1, 29):02}",
    "y": lambda _: draw.randrange(1990, 2020),
    "r": lambda row: row + 1,
    "R": lambda row: f"T{row + 5000}",
    "k": lambda _: f"K{draw.randrange(9)}",
    "K": lambda _: draw.randrange(30000000, 30000040),
    "b": lambda _: draw.choice(["yes", "no"]),
    "p": lambda _: draw.choice([80, 443, 22, 53]),
    "P": lambda _: draw.randrange(30000, 60000),
    "t": lambda row: 1600000000 + row * 37,
    "c": lambda _: draw.choice(["Oslo", "Lima", "Kiev", "Bern"]),
}


def pairs(shape: str, rows: int) -> list[tuple[int, int]]:
    """About `rows` edges of one shape."""
    some = draw.randrange
    if shape == "tree":
        return [(i, some(max(1, i // 3))) for i in range(1, rows + 1)]
    if shape == "trips":  # With loops and repeats.
        places = max(6, rows // 10)
        return [
            (u, u if draw.random() < 0.08 else some(places))
            for u in (some(places) for _ in range(rows))
        ]
    if shape == "dag":
        return sorted({(u, some(u)) for u in (some(1, max(8, rows // 3)) for _ in range(rows))})
    sources, targets = {
        "social": (max(6, rows // 4),) * 2,
        "sparse": (max(8, rows * 2 // 3),) * 2,
        "fan": (max(3, rows // 15), rows),
        "rated": (max(4, rows // 20), max(9, rows // 3)),
        "member": (max(9, rows // 2), max(3, rows // 30)),
    }[shape]
    found = {(some(sources), some(targets)) for _ in range(rows)}
    return sorted(pair for pair in found if shape in TWO_KINDS or pair[0] != pair[1])


def outcome(path: Path, layout: str, rows: int, seed: int) -> str:
    """Whether the table is read right or wrong, with a warning or without, or is refused."""
    draw.seed(f"{layout} {rows} {seed}")
    header, columns, shape, style = layout.split()
    ends = [(IDS[style](u), IDS[style](v)) for u, v in pairs(shape, rows)]
    with path.open("w", newline="") as file:
        table = csv.writer(file, delimiter="\t" if header == "-" else ",", lineterminator="\n")
        table.writerows([header.split(",")] * (header != "-"))
        for row, (u, v) in enumerate(ends):
            table.writerow(u if c == "s" else v if c == "o" else OTHER[c](row) for c in columns)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = flexis.read(path)
        except flexis.FlexisError:
            return "refused"
    if shape in TWO_KINDS:
        vertices = len({u for u, _ in ends}) + len({v for _, v in ends})
        is_right = (graph.num_vertices, graph.num_edges) == (vertices, len(ends))
    else:
        is_right = {(str(u), str(v)) for u, v, _ in graph.edges()} == {
            (u, v) for u, v in ends if u != v
        }
    if is_right:
        return "right, with a warning" if caught else "right"
    return "wrong, with a warning" if caught else "wrong in silence"


def score(seed: int, layouts=LAYOUTS, sizes=SIZES) -> dict[str, list[str]]:
    """The outcome of each layout at each size."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.txt")
        return {one: [outcome(path, one, rows, seed) for rows in sizes] for one in layouts}


def totals(scores: dict[str, list[str]]) -> Counter[str]:
    """How many tables have each outcome."""
    return Counter(one for outcomes in scores.values() for one in outcomes)


if __name__ == "__main__":
    for scores in map(score, map(int, sys.argv[1:] or ["0"])):
        for layout, outcomes in scores.items():
            if not all(one.startswith("right") for one in outcomes):
                print(f"{layout}: {' / '.join(outcomes)}")
        print("; ".join(f"{count} {name}" for name, count in sorted(totals(scores).items())))
