"""Writes the made-up molecules of the manual into a folder."""

import random
import sys
from pathlib import Path

LINKS = ("C", "CC", "C(C)", "CO", "CN", "C(=O)", "C=C", "c1ccc(cc1)", "C1CCC(CC1)")
PLAIN = ("C", "O", "N", "F", "C(=O)O", "C#N")
#: A nitro group and an epoxide.
ALERTS = ("[N+](=O)[O-]", "C1OC1")


def main(folder: Path) -> None:
    draw, lines = random.Random(1), ["smiles,active"]
    for _ in range(200):
        end = draw.choice(ALERTS if draw.random() < 0.4 else PLAIN)
        chain = "".join(draw.choice(LINKS) for _ in range(draw.randint(2, 5)))
        lines.append(f"C{chain}C{end},{int((end in ALERTS) == (draw.random() < 0.95))}")
    (folder / "molecules.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
