"""From bytes to text whose lines end in "\\n", however it was saved."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain

from graphs._base.errors import ReadError, quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (rb"\x80[\x02-\x05]|ccopy_reg\n", "a Python pickle, which could run code and is never opened"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook: save it as .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a", "packed by 7-Zip or RAR: unpack it first"),
    (rb"\x93NUMPY", "a NumPy array (npy or npz): save the edges as CSV"),
    (rb"MATLAB \d|\x89HDF|ARROW1", "a MATLAB, HDF5 or Arrow file: save the edges as CSV"),
    (rb"%PDF-|\x89PNG|\{\\rtf", "a document or a picture, not a graph file"),
    (rb"version https://git-lfs", "a Git LFS pointer: fetch the real file with git lfs pull"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_CONTROLS = bytes([*range(9), *range(14, 27), *range(28, 32)]).decode()
_FENCE = re.compile(r"\s*(```\w*) *\n")


def decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """Return the text. An encoding that had to be guessed is told to `warn`."""
    for magic, what in _NOT_TEXT:
        if re.match(magic, data):
            raise ReadError(f"this is {what}")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = _decode_legacy(data, encoding, error, warn)
    except (LookupError, ValueError):
        raise ReadError(
            f"{quote(encoding)} is not a known text encoding: name one with --encoding"
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files joined end to end have a byte-order mark each, and DOS ended a file with Ctrl-Z.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    if found := [at for at in map(text.find, _CONTROLS) if at >= 0]:
        raise ReadError(
            f"expected text, found the control character {text[min(found)]!r}: "
            "the file is binary or damaged, or needs --encoding",
            line_at(text, min(found)),
        )
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("\n```"):
        text = text.replace(fence[1], "", 1).rstrip()[:-3]
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 8:
            return encoding
    declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _decode_legacy(
    data: bytes, encoding: str | None, error: UnicodeDecodeError, warn: Callable[[str], None]
) -> str:
    before = data[: error.start].decode(encoding or "utf-8", "replace")
    line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
    # A file that is partly UTF-8 would get two spellings of one label.
    if encoding is None and data.decode("utf-8", "ignore").isascii():
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            sample = re.split(r"[\r\n]", text[max(0, error.start - 15) : error.start])[-1]
            sample += re.split(r"[\r\n]", text[error.start : error.start + 15])[0]
            warn(
                f"line {line} is not UTF-8, so the file was read as Windows-1252: "
                f"{quote(sample)}. If that looks wrong, pass --encoding"
            )
            return text
    raise ReadError(
        f"expected {(encoding or 'utf-8').upper()} text, found the byte 0x{data[error.start]:02x}. "
        "The file is damaged, mixes encodings, or needs --encoding (cp1252, cp1251, gbk, ...)",
        line,
    )


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """Cut text into pieces that fit a cache, dropping the line break between them."""
    stop = len(text) - text.endswith("\n")
    while start < len(text):
        end = text.find("\n", start + (1 << 16), stop)
        end = stop if end < 0 else end
        yield text[start:end]
        start = end + 1


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Return the lines with their numbers, without holding all of them at once."""
    return enumerate(chain.from_iterable(block.split("\n") for block in blocks(text)), 1)


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def last_line(text: str) -> int:
    return line_at(text, max(0, len(text) - 1))
