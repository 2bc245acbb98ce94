"""Molecules as SMILES: a column of a table, or a `.smi` file with one on each line."""

from __future__ import annotations

from collections.abc import Sequence

from ..collection import own_ids
from ..columns import Columns
from ..guess.detect import smiles_header
from ..memory.molecules import molecule_table, read_molecules
from ..options import Options, distinct
from ..tables import Cells, Lines, Parsed
from ..text import Text


def read_smiles(text: Text, options: Options) -> Parsed:
    """Without a header, a line has the SMILES and then perhaps a name."""
    if header := smiles_header(text, options):
        delimiter, names, body = header

        def read(places: list[int]) -> tuple[Sequence[Cells], Lines]:
            return body.table(delimiter, (1, len(names)), places)

        return molecule_table(
            Columns(text.origin, distinct(names), [[]] * len(names), read), options
        )
    numbered = enumerate(text.data.decode(errors="replace").split("\n"), 1)
    rows = {at: line.strip().split(None, 1) for at, line in numbered if line.strip()[:1] not in "#"}
    ids = own_ids(["".join(row[1:]) for row in rows.values()])
    return read_molecules((row[0] for row in rows.values()), text.origin, ids, list(rows))
