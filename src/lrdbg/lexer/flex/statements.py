"""C statements, translated into programs, with the file's helper functions written out where they are called."""

from collections import ChainMap
from collections.abc import Sequence

from lrdbg.lexer.flex.expressions import ASSIGNMENTS, Expressions, is_name
from lrdbg.lexer.flex.program import NOTHING, RETURN, NotUnderstood, Program, binary, choose, operation, sequence
from lrdbg.lexer.flex.scope import Function, Scope

DECISIVE = frozenset(
    {"return", "BEGIN", "REJECT", "yy_push_state", "yy_pop_state", "yyless", "yymore", "yyterminate", "input", "unput"}
)
"""Words that show that some C code bears on the tokens."""
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def after_brackets(tokens: Sequence[str], at: int) -> int:
    """The index after the token at `at`, or after its partner if it opens a bracket."""
    depth = 0
    for index in range(at, len(tokens)):
        depth += (tokens[index] in _CLOSERS) - (tokens[index] in _CLOSERS.values())
        if depth <= 0:
            return index + 1
    return len(tokens)


class Statements(Expressions):
    def __init__(self, scope: Scope, variables: "ChainMap[str, str | None]") -> None:
        super().__init__(scope, variables)
        self.labels = {"return": RETURN}
        self.calling: list[str] = []

    def action(self, tokens: Sequence[str]) -> Program:
        """Variables declared at the top of `tokens` stay in `variables`."""
        self.tokens, self.at = tokens, 0
        label = self.scope.fresh("action")
        self.labels |= {"break": label, "continue": label}
        return ("block", label, self._statements(""))

    def inline(self, name: str, function: Function, arguments: list[Program]) -> Program:
        if name in self.calling:
            return ("unknown", f"{name}()")
        outer = self.tokens, self.at, self.variables, self.labels
        names = {parameter: self.scope.fresh(parameter) for parameter in function.parameters}
        passed = [("set", variable, value) for variable, value in zip(names.values(), arguments, strict=False)]
        # A parameter that is handed yytext is another name for it.
        aliases = {p for p, value in zip(names, arguments, strict=False) if value == ("unknown", "yytext")}
        self.tokens, self.at = ["yytext" if token in aliases else token for token in function.body], 0
        self.variables = ChainMap(dict(names), self.variables.maps[-1])
        label = self.scope.fresh(name)
        self.labels = {"return": label}
        self.calling.append(name)
        try:
            return sequence(*passed, ("block", label, self._statements("")))
        finally:
            self.calling.pop()
            self.tokens, self.at, self.variables, self.labels = outer

    def _statements(self, *closers: str) -> Program:
        steps = []
        while self.peek() not in ("", *closers):
            is_label = is_name(self.peek()) and self.peek(1) == ":"
            steps.append(self._from_label(closers) if is_label else self._statement())
        return sequence(*steps, NOTHING)

    def _from_label(self, closers: Sequence[str]) -> Program:
        """The rest of a block, as a loop that a `goto` back to its label repeats."""
        outer, again, leave = self.labels, self.scope.fresh("goto"), self.scope.fresh("done")
        self.labels = outer | {f"{self.next()}{self.next()}": again}
        with self.nested():
            rest = sequence(self._statements(*closers), ("exit", leave, 0))
        self.labels = outer
        return ("block", leave, ("loop", ("block", again, rest)))

    def _statement(self) -> Program:
        start, variables, labels = self.at, self.variables, self.labels
        try:
            with self.nested():
                return (
                    self._structured() if self.peek() in ("{", "if", "while", "do", "for", "switch") else self._simple()
                )
        except NotUnderstood:
            return self._pass_over(start)
        finally:
            self.variables, self.labels = variables, labels

    def _pass_over(self, start: int) -> Program:
        self.at = start
        while self.peek() and (self.at == start or self.peek() != "}"):
            last, self.at = self.peek(), after_brackets(self.tokens, self.at)
            if last in (";", "{"):
                break
        passed = self.tokens[start : self.at]
        changed: list[Program] = [
            ("set", self.variables[name], ("unknown", name))
            for before, name, after in zip(("", *passed), passed, (*passed[1:], ""), strict=False)
            if self.variables.get(name) and (after in ASSIGNMENTS or {before, after} & {"++", "--", "&"})
        ]
        if passed and passed[0] == "return" and "return" in self.labels:
            return sequence(
                *changed, ("exit", self.labels["return"], ("unknown", "an expression that is not understood"))
            )
        if DECISIVE.intersection(passed) or "goto" in passed:
            changed.append(("warn" if DECISIVE.intersection(passed) else "assume", f"skipped `{' '.join(passed[:6])}`"))
        return sequence(*changed)

    def _structured(self) -> Program:
        word = self.next()
        self.variables = self.variables.new_child()
        if word == "{":
            body = self._statements("}")
            self.skip("}")
            return body
        if word == "if":
            test, then = self._test(), self._statement()
            return choose(test, then, self._statement() if self.skip("else") else NOTHING)
        leave = self.scope.fresh("break")
        self.labels = self.labels | {"break": leave}
        return ("block", leave, self._switch(leave) if word == "switch" else self._loop(word, leave))

    def _test(self) -> Program:
        self.expect("(")
        test = self.expression()
        self.expect(")")
        return test

    def _loop(self, word: str, leave: str) -> Program:
        again = self.scope.fresh("continue")
        self.labels = self.labels | {"continue": again}
        first, test, step = NOTHING, 1, NOTHING
        if word == "while":
            test = self._test()
        elif word == "for":
            self.expect("(")
            first = self._simple()
            test = 1 if self.peek() == ";" else self.expression()
            self.expect(";")
            step = NOTHING if self.peek() == ")" else self.expression()
            self.expect(")")
        body = ("block", again, self._statement())
        if word == "do":
            self.expect("while")
            last = self._test()
            self.skip(";")
            if last == 0:
                return body
            step = choose(last, NOTHING, ("exit", leave, 0))
        return sequence(first, ("loop", sequence(choose(test, NOTHING, ("exit", leave, 0)), body, step)))

    def _switch(self, leave: str) -> Program:
        subject = self.scope.fresh("the value in a switch")
        steps: list[Program] = [("set", subject, self._test())]
        self.expect("{")
        cases: list[tuple[Program | None, Program]] = []
        while self.peek() in ("case", "default"):
            value = self.assignment() if self.next() == "case" else None
            self.expect(":")
            cases.append((value, self._statements("case", "default", "}")))
        self.expect("}")
        rest, default = ("exit", leave, 0), NOTHING
        for value, body in reversed(cases):
            rest = body if _always_exits(body) else sequence(body, rest)  # a case falls through to the next
            if value is None:
                default = rest
            else:
                steps.append(choose(binary("==", ("get", subject), value), rest, NOTHING))
        return sequence(*steps, default)

    def _simple(self) -> Program:
        word = self.peek()
        step = NOTHING
        if word == "goto" and f"{self.peek(1)}:" in self.labels:
            self.at += 2
            return ("exit", self.labels[f"{self.peek(-1)}:"], 0)
        if word in ("goto", "else", "typedef", "using", "delete"):
            raise NotUnderstood
        if word == "try":
            self.next()
            return self._statement()
        if word == "throw":
            start = self.at
            self._pass_over(start)
            return ("abort", next((token[1:-1] for token in self.tokens[start : self.at] if token[0] == '"'), ""))
        if word in self.labels:
            self.next()
            step = ("exit", self.labels[word], 0 if self.peek() in (";", "") else self.expression())
        elif self.skip("BEGIN"):
            step = ("begin", self.expression())
        elif is_name(word) and self._declared_name() > 0:
            step = self._declaration()
        elif word != ";":
            step = self._guess_return(self.expression())
        if self.peek() not in ("", "}"):
            self.expect(";")
        return step

    def _guess_return(self, step: Program) -> Program:
        """`RET(IF);` with no return in sight must be a macro from a header."""
        call = step[-1] if operation(step) == "do" else step
        if operation(call) == "unknown" and len(call) > 2 and not self.calling and "return" not in self.tokens:
            return ("exit", RETURN, step)
        return step

    def _declared_name(self) -> int:
        """How far ahead the name stands, if a declarator starts here; otherwise -1."""
        size = 0
        while is_name(self.peek(size)) or self.peek(size) in ("*", "&"):
            size += 1
        return size - 1 if size and is_name(self.peek(size - 1)) and self.peek(size) in ("=", ",", ";", "[") else -1

    def _declaration(self) -> Program:
        steps, words = [], set()
        while (ahead := self._declared_name()) >= 0:
            before = {self.next() for _ in range(ahead)}
            words |= before - {"*", "&"}
            name = self.next()
            plain = not (before & {"*", "&"} or words & {"extern", "double", "float"} or self.peek() == "[")
            while self.peek() == "[":
                self.at = after_brackets(self.tokens, self.at)
            variable = self.variables[name] = self.scope.fresh(name) if plain else None
            if self.skip("="):
                value = self.assignment()
                steps.append(("set", variable, value) if variable else value)
            if not self.skip(","):
                break
        if "static" in words:
            self.scope.statics += steps
            return NOTHING
        return sequence(*steps)


def _always_exits(step: Program) -> bool:
    return any(operation(part) == "exit" for part in (step[1:] if operation(step) == "do" else (step,)))
