"""Why an LR table has a conflict: sentences that need each action, and the cause."""

from lrdbg.explain.cells import competing_items
from lrdbg.explain.conflicts.explainer import Explainer
from lrdbg.explain.conflicts.groups import Group, group_conflicts
from lrdbg.explain.conflicts.idle import idle_precedence
from lrdbg.explain.conflicts.model import CHOICE, Branch, Cause, Context, Example, Explanation, Remedy

__all__ = [
    "CHOICE",
    "Branch",
    "Cause",
    "Context",
    "Example",
    "Explainer",
    "Explanation",
    "Group",
    "Remedy",
    "competing_items",
    "group_conflicts",
    "idle_precedence",
]
