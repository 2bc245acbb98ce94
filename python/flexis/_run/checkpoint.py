"""Checkpoints: a run's state in one file, written atomically.

Format 1 is the line `flexis checkpoint 1`, then blocks, each after its length in 8 little-endian
bytes, then the SHA-256 of all that. The first block is JSON; the next ones are the frequent sets,
and then its progress in the open stage, which is empty between stages.

Format 2 is for `exact` with a threshold. It has the same frame, and after the JSON one block, of
the verdicts on all candidates so far.
"""

from __future__ import annotations

import hashlib
import json
import os
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

from .. import _core
from .._model.errors import FlexisError
from .._model.files import Path, atomic, check_destination, read_bytes
from .._model.graph import NamedGraph
from .._model.settings import Settings
from .levels import Stage, Watcher
from .watchers import Ledger

MAGIC = b"flexis checkpoint "
VERSION = 2
#: The fewest seconds between two saves inside a level.
INTERVAL = 1.0
#: How many times longer than the last save took the run goes on before the next.
SPACING = 10


class Saved(NamedTuple):
    """What a checkpoint holds."""

    version: int
    header: dict[str, Any]
    blocks: list[bytes]


class CheckpointFile:
    """The file of one run."""

    def __init__(self, path: Path, graph: NamedGraph, settings: Settings) -> None:
        self._path = check_destination(path)
        self._graph, self._settings = (
            graph.fingerprint(settings.metric == "graphs"),
            settings.as_dict(),
        )
        self._due = time.monotonic() + INTERVAL

    @contextmanager
    def reading(self) -> Iterator[Saved | None]:
        """What the file holds, if there is one. What fails to make sense of it is a refusal."""
        with self.damage():
            if not os.path.exists(self._path):
                yield None
                return
            data = read_bytes(self._path)
            head, *blocks = self._blocks(data)
            header = json.loads(head)
            self._check(header["graph"], header["settings"])
            yield Saved(int(data[len(MAGIC) : data.index(b"\n")]), header, blocks)

    @contextmanager
    def damage(self) -> Iterator[None]:
        """Turns a failure to decode into a refusal."""
        try:
            yield
        except FlexisError:
            raise
        except (ValueError, KeyError, TypeError):
            raise self._refusal("is damaged") from None

    def is_due(self) -> bool:
        """Whether it is time to save again."""
        return time.monotonic() >= self._due

    def save(self, version: int, more: dict[str, Any], blocks: Iterable[bytes]) -> None:
        """Replaces the file. If that fails, the old one stays and the run goes on."""
        started, digest = time.monotonic(), hashlib.sha256()
        header = json.dumps({"graph": self._graph, "settings": self._settings, **more}).encode()
        framed = ((len(block).to_bytes(8, "little"), block) for block in chain([header], blocks))
        try:
            with atomic(self._path) as file:
                for piece in chain([b"%s%d\n" % (MAGIC, version)], chain.from_iterable(framed)):
                    digest.update(piece)
                    file.write(piece)
                file.write(digest.digest())
        except FlexisError as error:
            warnings.warn(f"{error}; the previous checkpoint is kept", stacklevel=2)
        self._due = time.monotonic() + max(INTERVAL, SPACING * (time.monotonic() - started))

    def _blocks(self, data: bytes) -> Iterator[bytes]:
        if not data.startswith(MAGIC):
            raise self._refusal("is not a flexis checkpoint")
        at, end = data.index(b"\n") + 1, len(data) - 32
        if (version := int(data[len(MAGIC) : at])) > VERSION:
            raise self._refusal(f"has format {version}, which needs a newer flexis")
        if hashlib.sha256(memoryview(data)[:end]).digest() != data[end:]:
            raise self._refusal("is damaged")
        while at < end:
            length = int.from_bytes(data[at : at + 8], "little")
            yield data[at + 8 : at + 8 + length]
            at += 8 + length

    def _check(self, graph: str, settings: dict[str, object]) -> None:
        if graph != self._graph:
            raise self._refusal("is the checkpoint of another graph")
        for name in sorted(settings.keys() | self._settings.keys()):
            then, now = settings.get(name), self._settings.get(name)
            if then != now:
                raise self._refusal(
                    f"is a checkpoint with other settings: {name} {then}, not {now}"
                )

    def _refusal(self, cause: str) -> FlexisError:
        return FlexisError(f"{self._path} {cause}. It is untouched; name another file or remove it")


class Checkpoint(Watcher):
    """The checkpoint of one pass. Making it gives the miner and the ledger what is saved."""

    def __init__(
        self, path: Path, graph: NamedGraph, settings: Settings, miner: _core.Miner, ledger: Ledger
    ) -> None:
        self._file, self._miner, self._ledger = CheckpointFile(path, graph, settings), miner, ledger
        self._progress = b""
        with self._file.reading() as saved:
            if saved:
                *frequent_sets, self._progress = saved.blocks
                for frequent_set in frequent_sets:
                    miner.load_frequent_set(frequent_set, False)
                ledger.spent = {int(size): spent for size, spent in saved.header["spent"].items()}
                ledger.near = saved.header.get("near", 0)

    def opened(self, stage: Stage) -> None:
        """Gives the miner what had come in for the stage that it has just opened again."""
        if self._progress:
            with self._file.damage():
                self._miner.load_progress(self._progress)
            self._progress = b""

    def working(self, stage: Stage) -> None:
        if self._file.is_due():
            self.save()

    def closed(self, stage: Stage) -> None:
        ends_a_size = self._miner.frequent_sets()[-1][2] == 0
        if ends_a_size or self._file.is_due():
            self.save()

    def save(self) -> None:
        """Writes the frequent sets, and what has come in for the open stage."""
        miner, ledger = self._miner, self._ledger
        frequent_sets = (
            miner.dump_frequent_set(number, False) for number in range(len(miner.frequent_sets()))
        )
        progress = self._progress or miner.dump_progress()
        self._file.save(
            1, {"spent": ledger.spent, "near": ledger.near}, chain(frequent_sets, [progress])
        )
