"""Reading and writing whole files, with errors that name them."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO

from .errors import FlexisError, MissingFileError

Path = str | os.PathLike[str]


def path_text(path: object) -> str:
    """A path as text, with `~` expanded."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise FlexisError(f"expected the path of a file, not {path!r}")
    return os.path.expanduser(os.fsdecode(path))


def read_bytes(path: Path) -> bytes:
    """All of a file."""
    name = path_text(path)
    try:
        with open(name, "rb") as file:
            return file.read()
    except FileNotFoundError:
        raise MissingFileError(f"{name}: no such file") from None
    except OSError as error:
        raise FlexisError(f"cannot read {name}: {error.strerror}") from None


def check_destination(path: Path) -> str:
    """Fails now if `path` could not be written later."""
    name = path_text(path)
    if os.path.isdir(name):
        raise FlexisError(f"cannot write {name}: it is a folder")
    if os.path.exists(name) and not os.path.isfile(name):
        raise FlexisError(f"cannot write {name}: it is not an ordinary file")
    with _draft(name) as (draft, _), open(draft, "wb"):
        return name


@contextmanager
def _draft(name: str) -> Iterator[tuple[str, str]]:
    """A place beside the file, and the file's own.

    The draft's name is fixed, so that one left by a killed process is reused, not piled up.
    """
    final = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(final), f".{os.path.basename(final)}.part")
    try:
        yield draft, final
    except FileNotFoundError:
        raise FlexisError(f"cannot write {name}: its folder does not exist") from None
    except OSError as error:
        raise FlexisError(f"cannot write {name}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)


@contextmanager
def atomic(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole and on the disk."""
    with _draft(path_text(path)) as (draft, final):
        with open(draft, "wb") as file:
            with suppress(OSError):
                os.chmod(draft, os.stat(final).st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, final)


@contextmanager
def atomic_text(path: Path) -> Iterator[TextIO]:
    """The same, for UTF-8 text."""
    with atomic(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", errors="backslashreplace", newline="")
        yield text
        text.detach()
