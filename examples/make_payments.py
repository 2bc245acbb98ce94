"""Writes the made-up payment network behind `flexis demo`.

Usage: python examples/make_payments.py python/flexis/data

People pay shops and each other at random. Two schemes are planted among them: money that goes round
through two shell companies, and purchases that are refunded through a mule.
"""

import csv
import random
import sys
from pathlib import Path

SIZES = {"Person": 900, "Shop": 120, "Company": 140, "Wallet": 90}
#: Source kind, payment, target kind, and how many there are.
NOISE = [
    ("Person", "pays", "Shop", 45),
    ("Person", "transfers", "Person", 130),
    ("Company", "salary", "Person", 50),
    ("Shop", "invoices", "Company", 25),
    ("Person", "deposits", "Wallet", 15),
]
#: The kinds round each ring, the payment that leaves each, and how many rings there are.
RINGS = [
    (
        ["Person", "Company", "Company", "Wallet"],
        ["invests", "invoices", "deposits", "withdraws"],
        30,
    ),
    (["Person", "Shop", "Person"], ["pays", "refunds", "transfers"], 36),
]


def write(folder: Path) -> None:
    """Writes `accounts.csv` and `payments.csv`."""
    draw = random.Random(7)
    accounts = {kind: [f"{kind.lower()}{n}" for n in range(size)] for kind, size in SIZES.items()}
    payments = [
        (draw.choice(accounts[source]), draw.choice(accounts[target]), kind)
        for source, kind, target, count in NOISE
        for _ in range(count)
    ]
    unused = {kind: draw.sample(names, len(names)) for kind, names in accounts.items()}
    for kinds, steps, count in RINGS:
        for _ in range(count):
            ring = [unused[kind].pop() for kind in kinds]
            payments += zip(ring, [*ring[1:], ring[0]], steps, strict=True)
    draw.shuffle(payments)
    active = {account for source, target, _ in payments for account in (source, target)}
    tables: dict[str, list[tuple[str, ...]]] = {
        "accounts.csv": [("id", "type")],
        "payments.csv": [("source", "target", "type", "amount")],
    }
    tables["accounts.csv"] += [
        (a, kind) for kind in accounts for a in accounts[kind] if a in active
    ]
    tables["payments.csv"] += [(*p, f"{draw.lognormvariate(5, 1):.2f}") for p in payments]
    for name, rows in tables.items():
        with open(folder / name, "w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
