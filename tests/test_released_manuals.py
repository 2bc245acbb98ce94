"""Each example in the manual of each release still runs, and prints what it printed then."""

import re
import shlex

import pytest
from conftest import SAMPLES
from test_docs import PAGES, blocks

#: `test_docs.py` runs these.
CURRENT = {blocks(page, "python").strip() for page in PAGES}
EXAMPLES = {
    (title, body): f"{path.stem}: {title}"
    for path in sorted(SAMPLES.glob("manual-*.txt"))
    for example in re.split(r"(?m)^>>> ", path.read_text(encoding="utf-8"))[1:]
    for title, body in [example.split("\n", 1)]
    if body.strip() not in CURRENT
}
#: What 0.1.0 said of its guess, which now has its reason too.
REASON = ", by their names"


def lines_of(printed):
    """Without the seconds of a level or a sweep."""
    lines = printed.replace(REASON, "").splitlines()
    return [re.sub(r"^([ \d.,]+?) +\d+\.\d{3}\b", r"\1", line) for line in lines if line]


def motifs_of(printed):
    """Rank, size, support and pattern. The figures of chance follow the shuffles."""
    return re.findall(r"(?m)^(\d+) +(\d+) +(\d+) .*?(\(a.*)", printed)


@pytest.mark.parametrize(("title", "body"), list(EXAMPLES), ids=list(EXAMPLES.values()))
def test_an_example_prints_what_it_did(title, body, cli, script, demo_files):
    if title.endswith(".md"):
        assert script(body) == re.findall(r"(?m)^# (.*)", body)
        return
    printed = cli(*shlex.split(title, comments=True)[1:]).stdout
    if title.startswith("flexis motifs"):
        assert motifs_of(printed) == motifs_of(body) != []
        return
    # Advice has been added, and the table of levels has moved below the patterns.
    then, now = lines_of(body), lines_of(printed)
    assert set(then) <= set(now)
    assert [line for line in now if "(a" in line] == [line for line in then if "(a" in line]
    assert sum(line.strip()[0].isdigit() for line in now) == sum(
        line.strip()[0].isdigit() for line in then
    )
