"""The one place where a file's bytes become UTF-8 text: unpacked, then decoded."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from .. import _core
from .._model import memory
from .._model.errors import FlexisError, at_line, import_extra, option
from .._model.files import Path, path_text, read_bytes

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = (
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh\d(1AY|\x17rE))|(?P<lzma>\xfd7zXZ)"
    rb"|(?P<zip>PK\x03\x04)|(?P<zstd>\x28\xb5\x2f\xfd)"
)
#: Reading takes a few times the text's own size, so the text may take this share of the memory.
_MEMORY_SHARE = 1 / 4

#: How deep brackets may nest in JSON, DOT and RDF.
DEEPEST = 100

#: A row: its line, the place of its first byte, and its fields.
Row = tuple[int, int, list[str]]


class Text(NamedTuple):
    """A file's text in UTF-8, or a part of it."""

    origin: str
    data: bytes
    start: int = 0
    end: int = 2**62
    line: int = 1

    @property
    def span(self) -> tuple[int, int, int]:
        """The part, as the core takes it."""
        return self.start, self.end, self.line

    def part(self, start: int, end: int | None = None) -> Text:
        """The text from one byte to another."""
        line = self.line + self.data.count(b"\n", self.start, start)
        return Text(self.origin, self.data, start, self.end if end is None else end, line)

    def rows(self, delimiter: str | None, limit: int = 2**62, strict: bool = True) -> list[Row]:
        """The first rows that are not blank. Unless `strict`, bad ones are passed over."""
        with self.faults():
            return _core.split_rows(self.data, self.span, delimiter, limit, strict)

    def table(
        self, delimiter: str | None, width: tuple[int, int], wanted: list[int], marks: bool = False
    ) -> tuple[list[_core.Column], _core.Lines]:
        """The `wanted` columns of all rows. With `marks`, a row may start with # or %."""
        with self.faults():
            return _core.read_table(self.data, self.span, delimiter, width, wanted, marks)

    @contextmanager
    def faults(self) -> Iterator[None]:
        """Names the file in what the core reports."""
        try:
            yield
        except _core.ScanError as error:
            raise at_line(self.origin, *error.args) from None


def unpacked(path: Path) -> tuple[str, bytes]:
    """A file's name, and its bytes with any compression undone."""
    name, data = path_text(path), read_bytes(path)
    if (packed := re.match(_PACKED, data)) and not is_workbook(data):
        kind = next(kind for kind, found in packed.groupdict().items() if found)
        try:
            data = _read_within_memory(name, _unpacker(name, kind, data))
        except FlexisError:
            raise
        except Exception as error:  # Each codec has errors of its own.
            raise FlexisError(f"{name} is a damaged or cut-off {kind} file: {error}") from None
    if data[257:262] == b"ustar":
        raise FlexisError(f"{name} is a tar archive: unpack it, and name the file with the edges")
    return name, data


def _unpacker(name: str, kind: str, data: bytes) -> Any:
    if kind == "zstd":
        pyarrow = import_extra("pyarrow", "parquet", "reading a Zstandard file")
        return pyarrow.CompressedInputStream(pyarrow.BufferReader(data), "zstd")
    if kind != "zip":
        return __import__(kind).open(io.BytesIO(data))
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [m for m in archive.namelist() if not m.endswith("/") and "__MACOSX" not in m]
    if "[Content_Types].xml" in members or "content.xml" in members:
        raise FlexisError(f"{name} is a document, but no workbook: save its table as CSV")
    if len(members) != 1:
        raise FlexisError(f"{name} holds {len(members)} files: unpack it, and name one of them")
    return archive.open(members[0])


def room_to_unpack() -> float:
    """The most bytes that a file may unpack to."""
    return _MEMORY_SHARE * min(memory.allowance(), memory.address_space())


def _read_within_memory(name: str, stream: IO[bytes]) -> bytes:
    most = room_to_unpack()
    whole = io.BytesIO()
    while piece := stream.read(2**22):
        if whole.write(piece) and whole.tell() > most:
            raise FlexisError(f"{name} unpacks to more than {memory.show(most)}, too much to read")
    return whole.getvalue()


def decoded(name: str, data: bytes, encoding: str | None, warnings: list[str]) -> Text:
    """`data` as UTF-8. A code page that had to be guessed goes into `warnings`."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _declared(data)
    is_plain = codec is None and _core.is_plain_ascii(data)
    if codec is None and not is_plain:
        try:
            data.decode()
        except UnicodeDecodeError as error:
            codec, line = "cp1252", data.count(b"\n", 0, error.start) + 1
            sample = re.sub("[\0-\x7f]+", "", data[: 2**20].decode(errors="replace"))
            if 2 * sample.count("\ufffd") < len(sample):
                cause = f"this is not UTF-8, as most of the text is; see {option('encoding')}"
                raise at_line(name, line, cause) from None
            warnings.append(
                f"Line {line} is not UTF-8, so the text was read as Windows-1252. "
                f"If names look wrong, set {option('encoding')}."
            )
    if codec is not None:
        data = _recoded(name, data, codec)
    if not is_plain and (zero := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, zero) + 1
        raise at_line(name, line, "this is not text, or it is in an unknown encoding")
    if b"\n" not in data[: _core.MAX_LINE].rstrip():
        data = data.replace(b"\r", b"\n")
    return Text(name, data.removesuffix(b"\x1a"))


def _declared(data: bytes) -> str | None:
    """The encoding that unmarked text gives away: by its zero bytes, or in an XML declaration."""
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", head)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def _recoded(name: str, data: bytes, codec: str) -> bytes:
    try:
        return data.decode(codec).removeprefix("\ufeff").encode()
    except LookupError:
        raise FlexisError(f"{name}: unknown encoding {codec!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise at_line(name, line, f"the text is not {codec}; set {option('encoding')}") from None


def check_nesting(text: Text, opens: bytes, closes: bytes) -> None:
    """Refuses brackets that nest past `DEEPEST`, before a parser's stack could run out."""
    depth = 0
    for token in re.finditer(
        rb'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|(%s)|(%s)' % (opens, closes), text.data
    ):
        if token.lastindex and (depth := max(0, depth + (1 if token[1] else -1))) > DEEPEST:
            line = text.part(token.start()).line
            raise at_line(text.origin, line, f"this nests deeper than the limit of {DEEPEST}")


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are an Excel or OpenDocument workbook."""
    marks = (b"xl/workbook.", b"opendocument.spreadsheet")
    is_zipped = data.startswith(b"PK\3\4") and any(mark in data for mark in marks)
    return is_zipped or data.startswith(b"\xd0\xcf\x11\xe0")
