"""The colours of exported pages and pictures: the terminal's hues, dark enough to print."""

from lrdbg.report.lines import Role

INK = "#1f2430"
RULE = "#8a93a3"
SHADE = "#f1f3f6"
CONFLICT_SHADE = "#fbe9f6"

COLOURS: dict[Role, str] = {
    "dim": "#667085",
    "nonterminal": "#0b6580",
    "dot": "#b45309",
    "shift": "#1a7336",
    "reduce": "#2450c8",
    "goto": "#0b6580",
    "accept": "#1a7336",
    "conflict": "#a3167f",
    "error": "#c01c28",
    "warning": "#a05a00",
}
