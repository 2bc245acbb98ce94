"""Table I: collections, beside Gaston and gBolt, as whole processes. The peers write nothing."""

import gzip

from . import peers
from .running import Bench, beside, flags, header, patterns_of, row, settings

#: Collection, support and the most vertices.
ROWS = [
    ("Chemical_340", 7, None),
    ("Compound_422", 25, None),
    ("MUTAG", 10, None),
    ("PTC_MR", 4, None),
    ("NCI1", 1028, None),
    ("Mutagenicity-noH", 217, None),
    ("AIDS-HIV", 8224, None),
    ("ENZYMES", 60, 5),
]


def table(bench: Bench) -> None:
    with_gaston, with_gbolt = (peers.given(bench, name) for name in ("gaston", "gbolt"))
    ours = ("Patterns", "flexis", "1 thread")
    header("Collection", "Settings", *ours, "Gaston", "gBolt", "MB", "Gaston's MB")
    for name, support, size in ROWS:
        path, graphs = bench.scratch / f"{name}.gspan", 0
        with (
            gzip.open(bench.data / "collections" / f"{name}.gspan.gz") as lines,
            path.open("wb") as out,
        ):
            for line in (line for line in lines if not line.startswith(b"t # -1")):
                graphs += line.startswith(b"t")
                out.write(line)
        options = {"support": support, "max_size": size}
        two, one = bench.flexis("mine", path, "--metric=graphs", *flags("-u", options))
        gaston = gbolt = None
        if with_gaston:
            limit = ("-m", size) if size else ()
            gaston = bench.typical(bench.programs["gaston"], *limit, support, path)
        if with_gbolt and not size:  # It has no limit on size.
            share = (support + 0.5) / graphs
            gbolt = bench.typical(bench.programs["gbolt"], "-i", path, "-s", share)
        theirs = (beside(peer, two) for peer in (gaston, gbolt))
        memory = (each and round(each.megabytes) for each in (two, gaston))
        row(name, settings(options), patterns_of(two), two.seconds, one.seconds, *theirs, *memory)
