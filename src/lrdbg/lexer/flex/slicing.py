"""Cut programs down to what decides the tokens (Weiser, "Program Slicing", 1984), and record each guess."""

from collections.abc import Collection, Sequence
from enum import Enum, auto
from typing import NamedTuple

from lrdbg.lexer.flex.machine import OPERATORS, UNDEFINED
from lrdbg.lexer.flex.program import NOTHING, RETURN, Program, TooComplex, binary, choose, operation, sequence, walk
from lrdbg.lexer.flex.scope import TokenCodes

_MAX_STEPS = 30_000
_MAX_ROUNDS = 12
_ERRORS = frozenset({"error", "abort"})
_COMMANDS = {"begin": "BEGIN", "push": "yy_push_state", "less": "yyless", "unput": "unput"}
_EFFECTS = frozenset({*_COMMANDS, "pop", "more", "input", "set", "warn"})
_LOOKUP = choose(("lookup",), ("exit", RETURN, ("lookup",)), NOTHING)
TOO_COMPLEX = ("warn", "its C code is too complex to follow; assumed that it returns no token")


class _Use(Enum):
    NONE = auto()
    VALUE = auto()
    TOKEN = auto()


class Slice(NamedTuple):
    program: Program
    notes: list[str]


class Fallback(NamedTuple):
    """The token to assume where C code looks one up: the grammar's identifier, if it has one."""

    code: int
    name: str


def slice_programs(
    programs: Sequence[Program], unknown: Collection[str], tokens: TokenCodes, names: Sequence[str], fallback: Fallback
) -> list[Slice]:
    """`unknown` are the variables that something outside the programs may change."""
    slicer = _Slicer(set(unknown), {code: names[kind] for code, kind in tokens.kinds.items() if code > 0}, fallback)
    for round_number in range(_MAX_ROUNDS + 2):
        before = len(slicer.needed), len(slicer.unknown)
        sliced = [slicer.slice(program) for program in programs]
        slicer.needed |= {node[1] for program in sliced for node in walk(program) if node[0] == "get"}
        if before == (len(slicer.needed), len(slicer.unknown)):
            break
        if round_number == _MAX_ROUNDS:  # a long chain of variables: follow none
            slicer.unknown |= {node[1] for program in programs for node in walk(program) if node[0] == "set"}
    return [
        Slice(_finish(program), list(dict.fromkeys(node[1] for node in walk(program) if node[0] in ("assume", "warn"))))
        for program in sliced
    ]


class _Slicer:
    def __init__(self, unknown: set[str], names: dict[int, str], fallback: Fallback) -> None:
        self.unknown = unknown
        self.needed: set[str] = set()
        self.names = names
        self.fallback = fallback
        self.uses = {RETURN: _Use.TOKEN}
        self.steps = 0
        self.looks_up = self.returns_token = False

    def slice(self, program: Program) -> Program:
        self.steps, self.looks_up = 0, False
        self.returns_token = _ends_with_token(program)
        try:
            sliced = self._cut(program, _Use.NONE)
        except (TooComplex, RecursionError):
            return TOO_COMPLEX
        note = "assumed that it looks up keywords, spelled as the tokens that no other rule returns are named"
        return sequence(sliced if not self.looks_up else sequence(_LOOKUP, sliced, ("warn", note)), NOTHING)

    def _cut(self, node: Program, use: _Use) -> Program:
        self.steps += 1
        if self.steps > _MAX_STEPS:
            raise TooComplex
        match node:
            case int() | ("unknown", *_) | ("get", _) if use is _Use.NONE:
                return NOTHING
            case ("error", _) if self.returns_token:
                return NOTHING  # the parser gets the token all the same
            case ("unknown", what, token) if use is _Use.TOKEN:
                return sequence(("warn", f"assumed that {what} returns {self.names[token]}"), token)
            case ("unknown", what, *_) if use is _Use.TOKEN:
                return self._unknown_token(what)
            case ("get", name) if name in self.unknown:
                return self._cut(("unknown", name.partition("#")[0]), use)
            case int() | ("unknown" | "get" | "assume" | "warn" | "error" | "abort" | "pop" | "more" | "input", *_):
                return node
            case ("do", *steps, last):
                return sequence(*(self._cut(step, _Use.NONE) for step in steps), self._cut(last, use))
            case ("set", name, value):
                return self._assign(name, value, use)
            case ("if", test, then, otherwise):
                return self._branch(test, self._cut(then, use), self._cut(otherwise, use), use)
            case ("loop", body):
                return ("loop", self._cut(body, _Use.NONE))
            case ("block", label, body):
                self.uses[label] = use
                block = ("block", label, self._cut(body, _Use.NONE))
                return block if use is not _Use.NONE or _has_effect(block, _ERRORS) else NOTHING
            case ("exit", label, value):
                return ("exit", label, self._cut(value, self.uses.get(label, _Use.NONE)))
            case (command, value) if command in _COMMANDS:
                return self._command(command, value)
        return self._compute(node, use)

    def _compute(self, node: Program, use: _Use) -> Program:
        """An operator, or a question to the scanner such as `yytext[0]`."""
        if use is _Use.NONE:
            return sequence(*(self._cut(part, use) for part in node[1:] if not isinstance(part, str)), NOTHING)
        parts = [part if isinstance(part, str) else self._cut(part, _Use.VALUE) for part in node[1:]]
        result = binary(node[0], *parts) if node[0] in OPERATORS else (node[0], *parts)
        doubt = _doubt(result) if use is _Use.TOKEN else None
        return self._unknown_token(doubt) if doubt else result

    def _unknown_token(self, what: str) -> Program:
        if what.isupper():
            return sequence(("warn", f"{what} is not a token of the grammar, so a match is an error"), UNDEFINED)
        self.looks_up = True
        return sequence(("warn", f"{what} decides the token; assumed {self.fallback.name}"), self.fallback.code)

    def _assign(self, name: str, value: Program, use: _Use) -> Program:
        if name in self.needed and name not in self.unknown:
            kept = self._cut(value, _Use.VALUE)
            if not _doubt(kept):
                return ("set", name, kept)
            self.unknown.add(name)
        return self._cut(value, use)

    def _command(self, command: str, value: Program) -> Program:
        argument = self._cut(value, _Use.VALUE)
        if doubt := _doubt(argument):
            return ("warn", f"{_COMMANDS[command]} depends on {doubt}; assumed that it changes nothing")
        note = ("warn", "assumed that unput only gives back what was read") if command == "unput" else NOTHING
        return sequence(note, (command, argument))

    def _branch(self, test: Program, then: Program, otherwise: Program, use: _Use) -> Program:
        if then == otherwise:
            return sequence(self._cut(test, _Use.NONE), then)
        known = self._cut(test, _Use.VALUE)
        doubt = _doubt(known)
        if not doubt:
            return choose(known, then, otherwise)
        # Other things being equal a flag is off, and a call fails.
        negated = operation(known) == "==" and known[2] == 0 and not doubt.endswith(")")
        holds = (self._merit(then), negated) > (self._merit(otherwise), False)
        taken = then if holds else otherwise
        returned = [self.names.get(value) for value in _results(taken) if isinstance(value, int)]
        outcome = returned[0] if returned and returned[0] else f"that the test is {'true' if holds else 'false'}"
        decisive = use is not _Use.NONE or _has_effect(("do", then, otherwise), (), (RETURN, "reject"))
        note = ("warn" if decisive else "assume", f"what it does depends on {doubt}; assumed {outcome}")
        matters = decisive or any(node[0] == "exit" for node in walk(("do", then, otherwise)))
        return sequence(self._cut(test, _Use.NONE), note if matters else NOTHING, taken)

    def _merit(self, branch: Program) -> int:
        """An error is the least likely outcome, and a plain identifier the most likely."""
        results = _results(branch)
        if UNDEFINED in results or any(node[0] in _ERRORS for node in walk(branch)):
            return -1
        return int(self.fallback.code in results)


def _ends_with_token(program: Program) -> bool:
    """Whether the one `return` of an action is its last step, and returns a fixed token."""
    returns = sum(node[:2] == ("exit", RETURN) for node in walk(program))
    while operation(program) in ("do", "block"):
        steps = [step for step in program[1:] if isinstance(step, tuple)]
        program = steps[-1] if steps else NOTHING
    return returns == 1 and operation(program) == "exit" and isinstance(program[2], int) and 0 < program[2] < UNDEFINED


def _results(branch: Program) -> list[Program]:
    return [branch, *(node[2] for node in walk(branch) if node[0] == "exit")]


def _has_effect(program: Program, extra: Collection[str], exits: Collection[str] | None = None) -> bool:
    """Whether it changes the scanner, or leaves by one of `exits`; by default, by any that it does not catch."""
    nodes = list(walk(program))
    caught = {node[1] for node in nodes if node[0] == "block"}
    left = {node[1] for node in nodes if node[0] == "exit"} - caught
    return bool(left if exits is None else left.intersection(exits)) or any(
        node[0] in _EFFECTS or node[0] in extra for node in nodes
    )


def _doubt(program: Program) -> str | None:
    """What the value depends on that is not known."""
    return next((str(node[1]) for node in walk(program) if node[0] == "unknown"), None)


def _finish(node: Program) -> Program:
    """Without notes, steps that are never reached, and blocks that serve no purpose."""
    if not isinstance(node, tuple):
        return node
    if node[0] in ("assume", "warn", "unknown"):
        return NOTHING
    node = (node[0], *map(_finish, node[1:]))
    if node[0] == "do":
        steps = sequence(*node[1:])
        ends = (
            [n for n, step in enumerate(steps) if n and operation(step) == "exit"] if operation(steps) == "do" else []
        )
        return sequence(*steps[1 : ends[0] + 1]) if ends else steps
    if node[0] == "block":
        _, label, body = node
        *steps, last = body[1:] if operation(body) == "do" else (body,)
        if operation(last) == "exit" and last[1] == label:
            body = sequence(*steps, last[2])
        return node if any(inner[:2] == ("exit", label) for inner in walk(body)) else body
    return node
