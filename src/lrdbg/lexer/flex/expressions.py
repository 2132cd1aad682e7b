"""C expressions, translated into programs. Nesting is bounded, and with it the recursion here."""

import re
from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lrdbg.lexer.flex.pattern import unescape
from lrdbg.lexer.flex.program import (
    RETURN,
    NotUnderstood,
    Program,
    TooComplex,
    binary,
    choose,
    operation,
    sequence,
)
from lrdbg.lexer.flex.scope import Function, Scope

ASSIGNMENTS = frozenset({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="})
_MAX_DEPTH = 64
_MAX_STEPS = 50_000
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_BINDING = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_INTEGER = re.compile(r"(?:0[xX]([0-9a-fA-F]{1,8})|(0[0-7]{0,11})|([1-9][0-9]{0,9}))[uUlL]*")
_TYPE = re.compile(
    r"int|char|long|short|unsigned|signed|const|void|struct|enum|double|float|bool|.*_t|(?:yy)?(?:token|symbol)\w*type"
)
_YYTEXT = ("unknown", "yytext")
_WORDS: dict[str, Program] = {
    "yyleng": ("length",),
    "YY_START": ("condition",),
    "YYSTATE": ("condition",),
    "REJECT": ("exit", "reject", 0),
    "EOF": -1,
    "YY_NULL": 0,
    "NULL": 0,
    "false": 0,
    "true": 1,
}
_CALLS = {
    "yy_push_state": ("push", 1),
    "yy_pop_state": ("pop", 0),
    "yy_top_state": ("top", 0),
    "yyless": ("less", 1),
    "yymore": ("more", 0),
    "input": ("input", 0),
    "yyinput": ("input", 0),
    "unput": ("unput", 1),
    "yyunput": ("unput", 1),
    "YYLeng": ("length", 0),
}
"""flex's functions: the operation, and how many arguments it takes."""
_FATAL = ("YY_FATAL_ERROR", "abort", "exit", "LexerError")


def is_name(token: str) -> bool:
    return token[:1].isidentifier() and token[-1] not in "'\""


class Expressions(ABC):
    def __init__(self, scope: Scope, variables: "ChainMap[str, str | None]") -> None:
        self.scope = scope
        self.variables = variables
        """The program's name for each C variable; None for one that is not a plain integer."""
        self.tokens: Sequence[str] = ()
        self.at = self.depth = self.steps = 0

    @abstractmethod
    def inline(self, name: str, function: Function, arguments: list[Program]) -> Program: ...

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead] if self.at + ahead < len(self.tokens) else ""

    def next(self) -> str:
        self.steps += 1
        if self.steps > _MAX_STEPS:
            raise TooComplex
        self.at += 1
        return self.peek(-1)

    def skip(self, token: str) -> bool:
        return self.peek() == token and bool(self.next())

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise NotUnderstood

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Keeps the depth for what is read inside, which `deeper` raises."""
        depth = self.depth
        try:
            self.deeper()
            yield
        finally:
            self.depth = depth

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise TooComplex

    def expression(self) -> Program:
        steps = [self.assignment()]
        while self.skip(","):
            steps.append(self.assignment())
        return sequence(*steps)

    def assignment(self) -> Program:
        with self.nested():
            left = self._binary(0)
            if self.skip("?"):
                then = self.expression()
                self.expect(":")
                return choose(left, then, self.assignment())
            if self.peek() not in ASSIGNMENTS:
                return left
            sign, value = self.next()[:-1], self.assignment()
            return self._store(left, binary(sign, left, value) if sign else value)

    def _store(self, place: Program, value: Program) -> Program:
        return ("set", place[1], value) if operation(place) == "get" else value

    def _binary(self, level: int) -> Program:
        with self.nested():
            left = self._unary()
            while _BINDING.get(self.peek(), -1) >= level:
                self.deeper()
                sign = self.next()
                left = binary(sign, left, self._binary(_BINDING[sign] + 1))
            return left

    def _unary(self) -> Program:
        while self._cast():
            pass
        if self.peek() not in ("!", "-", "+", "~", "*", "&", "++", "--", "new", "sizeof"):
            return self._postfix()
        with self.nested():
            sign, operand = self.next(), self._unary()
        if sign in ("++", "--"):
            return self._store(operand, binary(sign[0], operand, 1))
        if sign in ("!", "-", "+", "~"):
            return binary("==", operand, 0) if sign == "!" else binary(sign.replace("~", "-"), -(sign == "~"), operand)
        if sign == "*" and operand == _YYTEXT:
            return ("text", 0)
        if sign == "&" and operation(operand) == "get":  # whoever gets the address may change the variable
            return self._store(operand, ("unknown", "a pointer"))
        return sequence(operand, ("unknown", "a pointer"))

    def _cast(self) -> bool:
        size = 1
        while self.peek() == "(" and (is_name(self.peek(size)) or (size > 1 and self.peek(size) == "*")):
            size += 1
        if size == 1 or self.peek(size) != ")":
            return False
        after = self.peek(size + 1)
        found = bool(size > 2 or _TYPE.fullmatch(self.peek(1)) or is_name(after) or after[:1] == "'")
        found = found and not any(self.peek(n) in self.variables for n in range(size))
        self.at += size + 1 if found else 0
        return found

    def _postfix(self) -> Program:
        value = self._primary()
        while self.peek() in ("[", "(", ".", "->", "++", "--"):
            self.deeper()
            sign = self.next()
            if sign == "[":
                index = self.expression()
                self.expect("]")
                value = ("text", index) if value == _YYTEXT else sequence(value, index, ("unknown", "an array"))
            elif sign == "(":
                value = sequence(*self._arguments(), value)
            elif sign in (".", "->"):
                value = sequence(value, ("unknown", self.next()))
            else:
                value = binary(sign[0], self._store(value, binary(sign[0], value, 1)), -1)
        return value

    def _primary(self) -> Program:
        token = self.next()
        if token == "(":
            value = self.expression()
            self.expect(")")
            return value
        if number := _INTEGER.fullmatch(token):
            return int(number[number.lastindex or 0], (16, 8, 10)[(number.lastindex or 0) - 1])
        if len(token) > 2 and token[0] == "'":
            return (unescape(token[1:-1]) or b"\0")[-1]
        if token[:1] == '"' or token[:1].isdigit():
            while self.peek()[:1] == '"':
                self.next()
            return ("unknown", token)
        if not is_name(token):
            raise NotUnderstood
        if token.endswith("_cast") and self.skip("<"):
            while self.next() not in (">", ""):
                pass
            with self.nested():
                return self._primary()
        return self._call(token, self._arguments()) if self.skip("(") else self._name(token)

    def _arguments(self) -> list[Program]:
        arguments = []
        while not self.skip(")"):
            arguments.append(self.assignment())
            if self.peek() != ")":
                self.expect(",")
        return arguments

    def _name(self, name: str) -> Program:
        if name in self.variables:
            return ("get", self.variables[name]) if self.variables[name] else ("unknown", name)
        if name in self.scope.conditions:
            self.scope.entered.add(self.scope.conditions[name])
            return self.scope.conditions[name]
        code = None if name in ("yytext", "yylval") else self.scope.tokens.find(name)
        if code is None:
            return _WORDS.get(name, ("unknown", name))
        self.scope.tokens.named.add(code)
        return code

    def _call(self, qualified: str, arguments: list[Program]) -> Program:
        name = qualified.rpartition("::")[2]
        if name in _CALLS and len(arguments) >= _CALLS[name][1]:
            return (_CALLS[name][0], *arguments[: _CALLS[name][1]])
        if name == "YYText" or (name, arguments) == ("strlen", [_YYTEXT]):
            return _YYTEXT if name == "YYText" else ("length",)
        if name == "yyterminate" or (name, arguments) == ("exit", [0]):
            return ("exit", RETURN, 0)
        strings = [part[1][1:-1] for part in arguments if operation(part) == "unknown" and part[1][0] == '"']
        if name in _FATAL or re.fullmatch(r"\w*yyerror|yy\w*error|lex_?error|error", name):
            return ("abort" if name in _FATAL else "error", strings[0] if strings else "")
        if name in ("strcmp", "strcasecmp", "stricmp") and strings and _YYTEXT in arguments:
            compared = ("compare", unescape(strings[0]).decode("latin-1"), int(name != "strcmp"))
            return compared if arguments[0] == _YYTEXT else binary("-", 0, compared)
        if qualified in self.scope.functions:
            return self.inline(name, self.scope.functions[qualified], arguments)
        if name.startswith("make_") and self.scope.tokens.find(name[5:]) is not None:
            return sequence(*arguments, self._name(name[5:]))
        if arguments and _TYPE.fullmatch(name) and not name.endswith("_t") and arguments[0] != _YYTEXT:
            return arguments[0]
        tokens = [
            part for part in arguments if isinstance(part, int) and part > 255 and part in self.scope.tokens.kinds
        ]
        return sequence(*arguments, ("unknown", f"{name}()", *tokens[:1]))
