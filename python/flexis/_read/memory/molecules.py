"""Molecules, through RDKit. Labels are elements and kinds of bond."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import compress
from typing import Any

from ... import _core
from ..._model.chemistry import BONDS, OTHER_BOND
from ..._model.errors import FlexisError, import_extra
from ..._model.labels import to_label
from ..._model.plain import counted
from ..columns import Columns
from ..guess.names import smiles_column
from ..options import Options
from ..tables import Cells, Lines, Parsed, Split, Table, encode, text_cells, values


def molecule_table(columns: Columns, options: Options) -> Parsed:
    """The molecules of a table with a column of SMILES. Their ids are by default its rows."""
    names, origin = columns.names, columns.origin
    molecules, ids = list(map(str, _column(columns, smiles_column(names) or 0, ""))), None
    if (at := options.column("graph_id", names, origin)) is not None:
        ids = _column(columns, at)
        if None in ids or len(set(ids)) < len(ids):
            raise FlexisError(f"{origin}: the column {names[at]!r} gives no id to some molecule")
    parsed = read_molecules(molecules, origin, ids, columns.lines)
    if parsed.split and (at := options.class_column(names)) is not None:
        parsed.split.classes = list(map(to_label, _column(columns, at)))
        parsed.split.are_asked = True
    return parsed


def _column(columns: Columns, at: int, missing: str | None = None) -> list[Any]:
    """A column's values, which are integers only if all are."""
    cells = columns.copy(at)
    if isinstance(cells, list):
        return [missing if value is None else value for value in values(cells)]
    (codes,), distinct = encode([cells])
    own = [missing if value is None else value for value in distinct]
    return [own[code] for code in codes.numbers()]


def read_molecules(
    given: Iterable[Any], origin: str, ids: Sequence[Hashable] | None = None, lines: Lines = None
) -> Parsed:
    """The collection of RDKit molecules or SMILES. Those that RDKit refuses are left out."""
    chem = import_extra("rdkit.Chem", "molecules", "reading molecules")
    silence = import_extra("rdkit.rdBase", "molecules", "reading molecules").BlockLogs()
    kinds = {getattr(chem.BondType, name.upper()): name for name in BONDS}
    atoms, bonds, kept = list[int](), list[int](), list[bool]()
    elements, ends, bond_kinds = list[str](), (list[int](), list[int]()), list[str]()
    with silence:
        for one in given:
            molecule = chem.MolFromSmiles(one) if isinstance(one, str) else one
            kept.append(molecule is not None and molecule.GetNumAtoms() > 0)
            if not kept[-1]:
                continue
            atoms.append(molecule.GetNumAtoms())
            bonds.append(molecule.GetNumBonds())
            elements += [molecule.GetAtomWithIdx(at).GetSymbol() for at in range(atoms[-1])]
            for bond in map(molecule.GetBondWithIdx, range(bonds[-1])):
                ends[0].append(bond.GetBeginAtomIdx())
                ends[1].append(bond.GetEndAtomIdx())
                bond_kinds.append(kinds.get(bond.GetBondType(), OTHER_BOND))
    if not atoms:
        raise FlexisError(f"{origin} has no molecule that RDKit can read")
    numbers = _integers([at for count in atoms for at in range(count)])
    vertices = Table(origin, [numbers], {"element": text_cells(elements)}, None, "element")
    edges = Table(origin, [*map(_integers, ends)], {"bond": text_cells(bond_kinds)}, None, "bond")
    parsed = Parsed("molecules", edges, vertices, False)
    own = list(compress(ids or range(len(kept)), kept))
    parsed.split = Split(own, _core.Codes.runs(bonds), _core.Codes.runs(atoms), kept=kept)
    if refused := [row for row, is_kept in enumerate(kept) if not is_kept]:
        first = f"line {lines[refused[0]]}" if lines else f"row {refused[0] + 1}"
        parsed.warnings.append(
            f"Left out, with any class: {counted(len(refused), 'row')} in which RDKit finds no "
            f"molecule, such as {first}."
        )
    return parsed


def _integers(numbers: list[int]) -> Cells:
    import numpy as np

    return _core.Column.from_integers(np.array(numbers, dtype="int64"))
