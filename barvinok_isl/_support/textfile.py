"""The one place where input bytes become text, however an editor or a shell saved them."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from typing import BinaryIO

from ..errors import InputError, ParseError
from . import limits

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ARCHIVES = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_DASHES = "\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d"
_SPACES = "\u00a0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_PLAIN = str.maketrans(_DASHES + _SPACES, "-" * len(_DASHES) + " " * len(_SPACES), _INVISIBLE)
_CHUNK_BYTES = 2**20


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, decoded as `decode` does it."""
    source = os.fspath(path)
    try:
        with open(source, "rb") as file:
            limits.enforce("file_bytes", os.fstat(file.fileno()).st_size, f"the size of {source}")
            return read_stream(file, source)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from error


def read_stream(stream: BinaryIO, source: str | None = None) -> str:
    """The text of an open binary stream, such as stdin. An endless one is cut off at the limit."""
    data = bytearray()
    while chunk := stream.read(_CHUNK_BYTES):
        data += chunk
        limits.enforce("file_bytes", len(data), f"the size so far of {source or 'the input'}")
    return decode(bytes(data), source)


def read_lines(stream: BinaryIO, source: str | None = None) -> Iterator[str]:
    """The lines of an open binary stream, each as soon as it has come. UTF-16 and UTF-32 are read to the end first."""
    while line := stream.readline(limits.limit("file_bytes") + 1):
        if _wide_encoding(line):
            line += stream.read(limits.limit("file_bytes"))
        yield from decode(line, source).removesuffix("\n").split("\n")


def decode(data: bytes, source: str | None = None) -> str:
    r"""Decode UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and `clean` the result.

    >>> decode("1 \u22122\r\n".encode("utf-16"))
    '1 -2\n'
    """
    limits.enforce("file_bytes", len(data), f"the size of {source or 'the input'}")
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise ParseError(f"this is a {kind} file, not text; unpack it first", source)
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding).count("\n") + 1
            raise ParseError(f"this is not valid {encoding.upper()} text: {error.reason}", source, line) from None
    else:
        text = _decode_narrow(data)
    text = clean(text)
    if (nul := text.find("\0")) >= 0:
        raise ParseError("this is not a text file: it holds a NUL byte", source, text.count("\n", 0, nul) + 1)
    return text


def clean(text: str) -> str:
    """Give line ends, minus signs and spaces their ASCII form, and drop invisible marks. Lines keep their numbers."""
    if "\r" in text:
        # CR CR LF is what a CRLF file becomes when it is converted a second time.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    return text if text.isascii() else text.translate(_PLAIN)


def without_fence(text: str) -> str:
    """Text copied from Markdown, with a blank line for its opening fence and without the closing one."""
    above, fence, rest = text.partition("```")
    if not fence or above.strip() or not rest.rstrip().endswith("\n```"):
        return text
    return above + rest[rest.index("\n") :].rstrip().removesuffix("```")


def _wide_encoding(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 encoding that a mark declares, or that the zero bytes of mostly ASCII text betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if b"\0" not in head:
        return None
    zero = tuple(2 * head[at::4].count(0) > len(head[at::4]) for at in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zero[0], zero[1], zero[2], zero[3]))


def _decode_narrow(data: bytes) -> str:
    """UTF-8, with any byte that is not valid there read as Windows-1252, which extends Latin-1."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        legacy = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
        return data.decode("utf-8", "surrogateescape").translate(legacy)
