"""The labels of molecules, and a pattern of those as SMARTS."""

from __future__ import annotations

from .errors import FlexisError, import_extra
from .shapes import Shape

#: The kinds of bond, each with its SMARTS. The rare ones, such as dative bonds, share one label.
BONDS = {"single": "-", "double": "=", "triple": "#", "aromatic": ":"}
OTHER_BOND = "other"


def to_smarts(shape: Shape) -> str:
    """SMARTS that RDKit matches wherever the pattern occurs."""
    chem = import_extra("rdkit.Chem", "molecules", "to_smarts")
    table, query = chem.GetPeriodicTable(), chem.RWMol()
    atoms: dict[object, str] = {table.GetElementSymbol(n): f"[#{n}]" for n in range(119)}
    atoms[...] = "*"
    bonds: dict[object, str] = {OTHER_BOND: "!-&!=&!#&!:", ...: "~"}
    bonds.update(BONDS.items())
    strays = [x for x in shape.labels if x not in atoms]
    strays += [x for _, _, x in shape.edges if x not in bonds]
    if strays or shape.directed or len({frozenset(e[:2]) for e in shape.edges}) < len(shape.edges):
        cause = f"has the label {strays[0]!r}" if strays else "has arrows or parallel edges"
        raise FlexisError(
            f"to_smarts needs elements and kinds of bond, as molecules have, and {shape} {cause}"
        )
    for label in shape.labels:
        query.AddAtom(chem.AtomFromSmarts(atoms[label]))
    for u, v, label in shape.edges:
        query.ReplaceBond(query.AddBond(u, v) - 1, chem.BondFromSmarts(bonds[label]))
    return str(chem.MolToSmarts(query))
