"""A user's text in Graphviz's DOT language."""

from html import escape

from lrdbg.report.lines import visible

FONT = "Arial,Liberation Sans,Noto Sans CJK SC,PingFang SC,Microsoft YaHei,sans-serif"


def xml_text(text: str) -> str:
    """XML has no way at all to write control characters, U+FFFE or U+FFFF."""
    return escape(visible(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd"), quote=False)


def quoted(text: str) -> str:
    """A label. Graphviz reads entities and backslash escapes even between quotes."""
    return (
        '"' + xml_text(text).replace("&lt;", "<").replace("&gt;", ">").replace("\\", "\\\\").replace('"', '\\"') + '"'
    )


def marked_up(text: str) -> str:
    """Text inside an HTML-like label, where `\\N` would still turn into the node's name."""
    return xml_text(text).replace("\\", "\\\\")
