"""Stand-ins, each one cell wide, for a terminal whose encoding lacks the marks that lrdbg draws."""

import codecs

from lrdbg.report.lines import width

_STAND_INS = {
    mark: plain
    for marks, plain in {
        "→⇒▶▸›": ">",
        "←◀‹": "<",
        "•·…": ".",
        "ε": "e",
        "─━╌▁▔": "-",
        "│┃▏▕▊▎": "|",
        "╭╮╰╯┬┴┼├┤└┌┐┘┏┓┗┛": "+",
        "●": "*",
        "▾↓": "v",
        "↑": "^",
        "✗×": "x",
        "█": "#",
        "“”": '"',
        "\xa0": " ",
    }.items()
    for mark in marks
}


def stand_ins(text: str) -> str:
    return "".join(_STAND_INS.get(char) or "?" * width(char) for char in text)


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return stand_ins(error.object[error.start : error.end]), error.end


def fallback_errors() -> str:
    """The name of an error handler for `str.encode` that uses the stand-ins."""
    codecs.register_error("lrdbg", _replace)
    return "lrdbg"
