"""Checkpoints: a run's state in one file, written atomically.

Format 1 is the line `flexis checkpoint 1`, then blocks, each after its length in 8 little-endian
bytes, then the SHA-256 of all that. The first block is JSON; the next ones are the core's shelves,
and then its progress in the open stage, which is empty between stages.
"""

from __future__ import annotations

import hashlib
import json
import os
import time
import warnings
from collections.abc import Iterator

from .. import _core
from .._model.errors import FlexisError
from .._model.files import Path, atomic, check_destination, read_bytes
from .._model.graph import NamedGraph
from .._model.settings import Settings
from .levels import Stage, Watcher
from .watchers import Ledger

MAGIC = b"flexis checkpoint "
VERSION = 1
#: The fewest seconds between two saves inside a level.
INTERVAL = 1.0
#: How many times longer than the last save took the run goes on before the next.
SPACING = 10


class Checkpoint(Watcher):
    """The checkpoint file of one run. Making it gives the miner and the ledger what is saved."""

    def __init__(
        self, path: Path, graph: NamedGraph, settings: Settings, miner: _core.Miner, ledger: Ledger
    ) -> None:
        self._path, self._miner, self._ledger = check_destination(path), miner, ledger
        self._graph, self._settings = graph.fingerprint, settings.as_dict()
        self._due = time.monotonic() + INTERVAL
        self._progress = b""
        if os.path.exists(self._path):
            self._restore()

    def _restore(self) -> None:
        try:
            head, *shelves, self._progress = self._blocks(read_bytes(self._path))
            header = json.loads(head)
            self._check(header["graph"], header["settings"])
            for shelf in shelves:
                self._miner.load_shelf(shelf, False)
            self._ledger.spent = {int(size): spent for size, spent in header["spent"].items()}
        except FlexisError:
            raise
        except (ValueError, KeyError):
            raise self._refusal("is damaged") from None

    def opened(self, stage: Stage) -> None:
        """Gives the miner what had come in for the stage that it has just opened again."""
        if self._progress:
            try:
                self._miner.load_progress(self._progress)
            except ValueError:
                raise self._refusal("is damaged") from None
            self._progress = b""

    def working(self, stage: Stage) -> None:
        if time.monotonic() >= self._due:
            self.save()

    def closed(self, stage: Stage) -> None:
        ends_a_size = self._miner.shelves()[-1][2] == 0
        if ends_a_size or time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """Replaces the file. If that fails, the old one stays and the run goes on."""
        started, digest = time.monotonic(), hashlib.sha256()
        try:
            with atomic(self._path) as file:
                for piece in self._pieces():
                    digest.update(piece)
                    file.write(piece)
                file.write(digest.digest())
        except FlexisError as error:
            warnings.warn(f"{error}; the previous checkpoint is kept", stacklevel=2)
        self._due = time.monotonic() + max(INTERVAL, SPACING * (time.monotonic() - started))

    def _pieces(self) -> Iterator[bytes]:
        def framed(block: bytes) -> tuple[bytes, bytes]:
            return len(block).to_bytes(8, "little"), block

        yield b"%s%d\n" % (MAGIC, VERSION)
        header = {"graph": self._graph, "settings": self._settings, "spent": self._ledger.spent}
        yield from framed(json.dumps(header).encode())
        for number in range(len(self._miner.shelves())):
            yield from framed(self._miner.dump_shelf(number, False))
        yield from framed(self._progress or self._miner.dump_progress())

    def _blocks(self, data: bytes) -> Iterator[bytes]:
        if not data.startswith(MAGIC):
            raise self._refusal("is not a flexis checkpoint")
        at, end = data.index(b"\n") + 1, len(data) - 32
        if (version := int(data[len(MAGIC) : at])) != VERSION:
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
