"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs

from lrdbg.text.diagnostics import fault
from lrdbg.text.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def from_text(name: str, stored: str, encoding: str = "utf-8", guessed: bool = False) -> Source:
    text = stored.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return Source(name, text, encoding, None if text == stored else stored, guessed)


def decode(name: str, data: bytes, encoding: str | None = None) -> Source:
    encoding = encoding or next((codec for mark, codec in _MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise fault(f"{name}: cannot be read as {encoding}") from error
    if "\0" in text:
        raise fault(f"{name}: this is a binary file, not text")
    return from_text(name, text, encoding)
