"""Opening files, and decompressing them within limits."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from entbench._base.errors import InputError
from entbench._reading.context import ReadLog

File = str | os.PathLike[str] | IO[bytes] | IO[str]
Progress = Callable[[int], None]

BLOCK = 1 << 20
MAX_EXPANDED = 4 << 30
MAX_RATIO = 100
_PROJECT_AFTER = 32 << 20

_COMPRESSIONS: dict[bytes, tuple[str, Callable[[Any], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d(1AY&SY|\x17rE8P)": ("bzip2", bz2.open),
    rb"\xfd7zXZ\x00": ("xz", lzma.open),
}


class Stream:
    """Bytes, whose start can be looked at even in a pipe.

    Attributes:
        path: where the same bytes can be read again in any order, if anywhere.
        encoding: set if the caller opened the file as text.
    """

    def __init__(
        self, read: Callable[[int], bytes], path: Path | None = None, encoding: str | None = None
    ) -> None:
        self._read = read
        self._ahead = b""
        self._position = 0  # of the next byte within _ahead
        self.path = path
        self.encoding = encoding

    def peek(self, size: int) -> bytes:
        while (lacking := self._position + size - len(self._ahead)) > 0:
            if not (more := self._read(lacking)):
                break
            self._ahead, self._position = self._ahead[self._position :] + more, 0
        return self._ahead[self._position : self._position + size]

    def read(self, size: int = BLOCK) -> bytes:
        data = self.peek(size)
        self._position += len(data)
        return data

    def seekable_copy(self) -> IO[bytes]:
        """Open the whole content again, for formats that cannot be streamed."""
        if self.path:
            return self.path.open("rb")
        self._ahead, self._position = b"".join(iter(self.read, b"")), 0
        return io.BytesIO(self._ahead)


def name_of(file: File) -> str:
    if not isinstance(file, str | os.PathLike):
        name = getattr(file, "name", None)
        return name if isinstance(name, str) else "stream"
    return "stdin" if file == "-" else os.fspath(file)


def size_of(file: File) -> int | None:
    """Return the size of a regular file."""
    if not isinstance(file, str | os.PathLike) or file == "-":
        return None
    try:
        status = Path(file).stat()
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def check_expansion(expanded: float, packed: int) -> None:
    """Refuse compressed data that would expand past 4 GiB and past 100 times its own size.

    Parameters
    ----------
    expanded, packed : int
        The size in bytes after and before decompression.

    Raises
    ------
    InputError
        If the data would expand that far.
    """
    if expanded > max(MAX_EXPANDED, MAX_RATIO * packed):
        raise InputError(
            f"it expands to about {expanded / 2**30:.1f} GiB, past the limit of "
            f"{MAX_EXPANDED / 2**30:g} GiB or {MAX_RATIO} times its own size; "
            "if that is right, decompress it first, or export it as CSV"
        )


@contextmanager
def opened(file: File, log: ReadLog, progress: Progress | None) -> Iterator[Stream]:
    """Yield the content of a path, an open file or ``-``, decompressed if need be."""
    size, consumed = size_of(file), 0
    with ExitStack() as stack:
        handle, path = _handle(file, stack)

        def read(wanted: int) -> bytes:
            nonlocal consumed
            piece = handle.read(wanted)
            data: bytes = piece.encode("utf-8", "replace") if isinstance(piece, str) else piece
            consumed += len(data)
            if progress:
                progress(len(data))
            return data

        encoding = "utf-8" if isinstance(handle.read(0), str) else None
        stream = Stream(read, None if size is None else path, encoding)
        for magic, (name, unpack) in _COMPRESSIONS.items():
            if re.match(magic, stream.peek(10)):
                log.form.append(name)
                unpacked = stack.enter_context(unpack(stream))
                stream = Stream(_limited(unpacked, name, size, lambda: consumed))
                break
        yield stream


def _handle(file: File, stack: ExitStack) -> tuple[IO[Any], Path | None]:
    if file == "-":
        return getattr(sys.stdin, "buffer", sys.stdin), None
    if not isinstance(file, str | os.PathLike):
        return file, None
    path = Path(file)
    try:
        return stack.enter_context(path.open("rb")), path
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}") from None


def _limited(
    unpacked: IO[bytes], name: str, size: int | None, consumed: Callable[[], int]
) -> Callable[[int], bytes]:
    expanded = 0

    def read(wanted: int) -> bytes:
        nonlocal expanded
        try:
            data = unpacked.read(wanted)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the {name} data is damaged or cut short: {error}") from None
        expanded += len(data)
        # Projected from the part read, so that the refusal comes early.
        packed = size if size and expanded > _PROJECT_AFTER else consumed()
        check_expansion(expanded * packed / consumed(), packed)
        return data

    return read
