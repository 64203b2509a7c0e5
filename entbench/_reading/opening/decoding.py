"""From bytes to text, with every line ending turned into a line feed."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from entbench._base.errors import InputError
from entbench._reading.context import ReadLog
from entbench._reading.opening.streams import BLOCK, Stream

MAX_LINE = 64 << 20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
# What Western European text does not look like in cp1252.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\x00-\x7f]{5}|[a-z][£¥¯³¹¼¾¿]+[a-z]|\ufffd")
# Padding, the end-of-file mark of DOS, and the byte-order marks of files that were joined.
_INVISIBLE = ("\0", "\x1a", "\ufeff")


def text_blocks(stream: Stream, encoding: str | None, log: ReadLog) -> Iterator[str]:
    """Yield the text in pieces of about a megabyte, cut anywhere."""
    encoding = stream.encoding or encoding or _marked(stream.peek(4096))
    decoder = None
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, held = 1, ""
    for index, data in enumerate(chain(iter(stream.read, b""), [b""])):
        # ASCII reads the same in every candidate, so the choice waits for the first other byte.
        if decoder is None and (encoding or not data.isascii()):
            if not encoding:
                _require_text(data[:4096].decode("latin-1"))
                encoding = _guess(data + stream.peek(BLOCK), log)
            elif encoding != "utf-8":
                log.form.append(encoding)
            decoder = codecs.getincrementaldecoder(encoding)()
        try:
            text = decoder.decode(data, final=not data) if decoder else data.decode("ascii")
        except UnicodeError as error:
            raise _undecodable(error, str(encoding), line) from None
        if index == 0:
            _require_text(text[:4096])
        for character in filter(text.__contains__, _INVISIBLE):
            text = text.replace(character, "")
        if held or "\x1b" in text:
            text, held = _without_colours(held + text, final=not data)
        text = newlines.decode(text, final=not data)
        line += _line_feeds(text)
        yield text


def lenient_text(start: bytes, encoding: str | None) -> str:
    """Decode the start of a file well enough to recognise it, whatever it holds."""
    text = start.decode(encoding or _marked(start[:4096]) or "utf-8", "replace")
    text, _ = _without_colours(text.lstrip("\ufeff"), final=True)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def line_blocks(blocks: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Yield runs of whole lines, less the last line feed, each after its first line's number."""
    number, pending = 1, ""
    for block in blocks:
        lines, line_feed, rest = block.rpartition("\n")
        if len(pending) + (block.find("\n") if line_feed else len(block)) > MAX_LINE:
            raise InputError(
                f"line {number} is past the limit of {MAX_LINE} characters; "
                "running text, read with --as text, has no such limit"
            )
        if line_feed:
            yield number, pending + lines
            number, pending = number + _line_feeds(lines) + 1, ""
        pending += rest
    if pending:
        yield number, pending


def _line_feeds(text: str) -> int:
    # Several times as fast as text.count.
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))


def _without_colours(text: str, *, final: bool) -> tuple[str, str]:
    """Remove a terminal's colour codes, and hold back one that is cut off at the end."""
    text = re.sub(r"\x1b\[[\d;]*[mK]", "", text)
    cut = None if final else re.search(r"\x1b(\[[\d;]{0,30})?\Z", text)
    return (text[: cut.start()], cut[0]) if cut else (text, "")


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _require_text(start: str) -> None:
    if len(_CONTROL.findall(start)) > max(3, len(start) / 20):
        raise InputError(
            "it is binary, and in no format that entbench list shows: export it as CSV, "
            "or give --encoding NAME if it is text"
        )


def _guess(data: bytes, log: ReadLog) -> str:
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data)
    invalid = len(text) - len(text.encode("utf-8", "ignore").decode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    if valid >= invalid and (valid or len(data) > BLOCK):
        return "utf-8"  # if it is damaged, decoding names the line
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:2000])
    western = sample[:BLOCK].decode("cp1252", "replace")
    if len(_NOT_WESTERN.findall(western)) <= len(western) // 5000:
        log.form.append("not UTF-8, so taken as cp1252")
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0).best()
    if best is None:
        raise InputError("it is neither UTF-8 nor in a Windows code page: give --encoding NAME")
    log.warnings.append(
        f"it is not UTF-8, and {best.encoding} is a guess: if that is wrong, give --encoding NAME"
    )
    log.form.append(best.encoding)
    return best.encoding


def _undecodable(error: UnicodeError, encoding: str, line: int) -> InputError:
    if not isinstance(error, UnicodeDecodeError):
        return InputError(f"it is not {encoding}: {error}")
    before = error.object[: error.start].decode(encoding, "replace")
    line += len(re.findall(r"\r\n?|\n", before))
    return InputError(
        f"line {line}: the byte 0x{error.object[error.start]:02x} is not {encoding}; "
        "mend it, or give the file's encoding with --encoding NAME"
    )
