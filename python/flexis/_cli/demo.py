"""The made-up payment network of `flexis demo`: heavy-tailed noise, with a few schemes in it."""

from __future__ import annotations

import random
from itertools import accumulate

from .._api.graph import Graph
from .._api.pattern import Pattern

ACCOUNTS = {"Person": 30_000, "Shop": 2_000, "Company": 2_500, "Wallet": 3_000}
#: Who pays whom, how, and how often. Each kind of payment in a scheme is common in the noise too.
NOISE = [
    ("Person", "pays", "Shop", 55_000),
    ("Person", "transfers", "Person", 35_000),
    ("Company", "salary", "Person", 14_000),
    ("Shop", "refunds", "Person", 3_000),
    ("Shop", "invoices", "Company", 3_000),
    ("Company", "invoices", "Company", 4_000),
    ("Person", "invests", "Company", 2_000),
    ("Person", "deposits", "Wallet", 4_000),
    ("Company", "deposits", "Wallet", 1_000),
    ("Wallet", "withdraws", "Person", 4_000),
]
#: Each scheme, and how often it is planted.
SCHEMES = {
    "refunds through a mule": (
        "(a:Person)-[pays]->(b:Shop)-[refunds]->(c:Person)-[transfers]->(a)",
        45,
    ),
    "a loop through shell companies": (
        "(a:Person)-[invests]->(b:Company)-[invoices]->(c:Company)-[deposits]->(d:Wallet)"
        "-[withdraws]->(a)",
        35,
    ),
    "a sum split among three mules": (
        "(a:Person)-[transfers]->(b:Person)-[deposits]->(e:Wallet), "
        "(a)-[transfers]->(c:Person)-[deposits]->(e), (a)-[transfers]->(d:Person)-[deposits]->(e)",
        30,
    ),
    "an invoice carousel": (
        "(a:Company)-[invoices]->(b:Company)-[invoices]->(c:Company)-[invoices]->(d:Company)"
        "-[invoices]->(e:Company)-[invoices]->(a)",
        25,
    ),
}


def payment_network(seed: int = 1) -> Graph:
    """The network. Busy accounts are busy in every kind of payment."""
    draw = random.Random(seed)
    names = {kind: [f"{kind.lower()}{n}" for n in range(count)] for kind, count in ACCOUNTS.items()}
    activity = {
        kind: list(accumulate(min(draw.paretovariate(1.5), 150) for _ in range(count)))
        for kind, count in ACCOUNTS.items()
    }
    payments: list[tuple[str, str, object]] = []
    for payer, how, payee, count in NOISE:
        ends = (draw.choices(names[k], cum_weights=activity[k], k=count) for k in (payer, payee))
        payments += ((source, target, how) for source, target in zip(*ends, strict=True))
    unused = {kind: draw.sample(some, len(some)) for kind, some in names.items()}
    for text, copies in SCHEMES.values():
        scheme = Pattern.parse(text)
        for _ in range(copies):
            members = [unused[str(kind)].pop() for kind in scheme.labels]
            payments += ((members[u], members[v], how) for u, v, how in scheme.edges)
    graph = Graph.from_edges(payments, {name: kind for kind in names for name in names[kind]})
    graph._named.origin, graph._named.notes = "payments", []
    return graph
