"""How much memory the machine, the container and the shell allow this process."""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress

from .. import _core

#: The share of what is available that a run takes by default.
SHARE = 0.85


def allowance() -> float:
    """The resident memory, in bytes, that this process can safely reach."""
    return SHARE * min(_machine(), *_containers(), math.inf)


def address_space() -> float:
    """The cap on virtual memory that `ulimit -v` or `ulimit -d` has set."""
    if sys.platform == "win32":
        return math.inf
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((cap for cap in caps if cap > 0), default=math.inf)


def show(size: float) -> str:
    """A number of bytes, for people."""
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{size / 2**20:.0f} MB"


def _read(path: str) -> str:
    with suppress(OSError), open(path, errors="replace") as file:
        return file.read()
    return ""


def _machine() -> float:
    if found := re.search(r"MemAvailable:\s*(\d+)", _read("/proc/meminfo")):
        return int(found[1]) * 1024 + _core.memory_in_use()[0]
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 if known else math.inf
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _containers() -> Iterator[float]:
    """The limit of each control group that holds this process, version 1 or 2."""
    for controller, path in re.findall(r"(?m)^\d+:(memory|):(/.*)$", _read("/proc/self/cgroup")):
        name = "memory.limit_in_bytes" if controller else "memory.max"
        parts = path.rstrip("/").split("/")
        for depth in range(1, len(parts) + 1):
            limit = _read(f"/sys/fs/cgroup/{controller}{'/'.join(parts[:depth])}/{name}").strip()
            if limit.isdigit():
                yield int(limit)


def give_back(patterns: int) -> None:
    """After a search for many `patterns`, hands what it has freed back to the system.

    glibc keeps that otherwise, and it is more than the result takes.
    """
    if patterns > 100_000 and sys.platform == "linux":
        import ctypes

        getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
