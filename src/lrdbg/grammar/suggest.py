"""Names that are a slip of the fingers apart."""

from collections.abc import Iterable


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    """The tail of a message, or nothing if no candidate is close."""
    from difflib import get_close_matches  # only a failing run pays for the import

    by_lower_case = {candidate.lower(): candidate for candidate in candidates}
    close = get_close_matches(name.lower()[:100], by_lower_case, n=1, cutoff=0.7)
    return f"; did you mean {by_lower_case[close[0]]}?" if close else ""
