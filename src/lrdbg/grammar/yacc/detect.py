"""Tell a yacc file by its content."""

import re

# `%%` first on its line, followed by nothing, a comment, a directive or a rule's left side.
_SEPARATOR = r"(?m)^[ \t]*%%[ \t]*(?:$|/[*/]|%[a-z]|[A-Za-z_.][\w.-]*\s*[:\[])"
# A grammar squeezed onto few lines: only directives stand before the `%%`, and a rule after it.
_SQUEEZED = r"(?m)^[ \t]*%[a-z{][^\n]*?%%\s*[A-Za-z_.][\w.-]*\s*:(?![:=])"


def looks_like_yacc(text: str) -> bool:
    """Whether a `%%` parts declarations from rules. In other notations it can only be a terminal."""
    return "%%" in text and bool(re.search(_SEPARATOR, text) or re.search(_SQUEEZED, text))
