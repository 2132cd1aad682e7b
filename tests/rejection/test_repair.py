"""Repairs, judged by the mistake that was planted."""

import random
from functools import cache

import pytest
from support import ROOT, bundled, language_of, reading, run_of

from lrdbg.parsing.history import Repair
from lrdbg.parsing.repair import cheapest, repairs
from lrdbg.report.rejection import repair_line
from lrdbg.tables.actions import Move
from lrdbg.text.decoding import from_text

SAMPLES = ("binary_search.c", "hash_table.c", "tokenizer.c")

language = cache(lambda name: bundled(name, "lalr"))


def said(run):
    return [repair_line(run, error, error.repair).text if error.repair else None for error in run.errors]


def mended(name, text):
    run = run_of(language(name), text, mend=cheapest)
    assert run.move(-1) == Move.ACCEPT
    return run


def c_tokens():
    texts = [(ROOT / "samples" / name).read_text(encoding="utf-8") for name in SAMPLES]
    return [(text, token) for text in texts for token in language("c.txt").tokens(from_text("c", text))]


def test_a_deleted_semicolon_or_bracket_is_one_error_nine_times_in_ten():
    tries = random.Random(6).sample([(text, token) for text, token in c_tokens() if token.text in (";", ")")], 40)
    single = named = 0
    for text, token in tries:
        phrases = said(mended("c.txt", f"{text[: token.span.start]} {text[token.span.end :]}"))
        single += len(phrases) == 1
        named += len(phrases) == 1 and phrases[0].startswith(f"insert `{token.text}` ")
    assert single >= named >= 0.9 * len(tries)


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("int f(void) { x = 1 return x; }", ["insert `;` before `return`"]),
        ("int f(void) { g(1, 2; }", ["insert `)` before `;`"]),
        ('int f(void) { printf("%d" n); }', ["insert `,` before `n`"]),
        ("int f(void) { g(1)); }", ["delete `)`"]),
        ("int f(void) { g(1]; }", ["replace `]` with `)`"]),
        ("int f(void) { return 334a; }", ["replace `334a` with id"]),
        ("int f(void) { x = 1; @ y = 2; }", ["delete `@`"]),
        ("int f(void) { a(b(c(d(e(1; return 0; }", ["insert `) ) ) ) )` before `;`"]),
        ("int f(void) { if (x) { while (y) { g(a[1", ["insert `] ) ; } } }` at the end"]),
        ("int f(void) { a = 1 b = 2 c = 3 }", [f"insert `;` before `{text}`" for text in "bc}"]),
        ("int f(void) { a = b *p = 1; }", ["insert `;` before `*` at 1:21"]),
        ("int f(void) { g();\nint h(void) { }\nint k(void) { }", ["insert `}` before `int` at 2:1"]),
        # The inserted `;` ends the typedef, and only that makes the next `T` a type.
        ("void f(void) { typedef int T T *x = (T *)0; T y; }", ["insert `;` before `T`"]),
        ("typedef int T; void f(void) { { int T = 1 } T x; }", ["insert `;` before `}`"]),
    ],
)
def test_a_mistake_in_c_reads_as_what_it_is(text, phrases):
    assert said(mended("c.txt", text)) == phrases


def test_a_closer_too_many_is_popped():
    assert said(mended("json.txt", '{"a": {"x": 1}}, "b": [1, 2], "c": 3, "d": 4}')) == ["drop `}` from 1:15"]


def test_any_number_of_closers_is_supplied_at_the_end():
    run = mended("json.txt", '[{"a":' * 1500 + "1")
    assert "".join(run.grammar.names[kind] for kind in run.errors[0].repair.insert) == "}]" * 1500
    assert said(run) == ["insert `} ] } ] } ]` and 2,994 more tokens at the end"]


def test_each_offer_makes_a_sentence():
    lists = language("lists.txt")
    run = run_of(lists, "[a b]")
    offers = repairs(run, run.errors[0])
    assert offers[:2] == [Repair(insert=(run.grammar.ids[","],)), Repair(delete=1)]
    assert repairs(run, run.errors[0], 1) == offers[:1]
    for offer in offers:
        words = ["[", "a", *(run.grammar.names[kind] for kind in offer.insert), *["b", "]"][offer.delete :]]
        assert run_of(lists, " ".join(words)).accepted


def test_a_yacc_parser_is_repaired_up_to_its_accepting_state():
    run = run_of(reading("%%\ns: '(' s ')' | 'x';", name="g.y").language(), "((x", mend=cheapest)
    assert said(run) == ["insert `) )` at the end"]
    assert run.move(-1) == Move.ACCEPT


def test_there_is_no_repair_if_nothing_can_be_finished():
    assert said(run_of(language_of("S -> a L\nL -> a L"), "a a", mend=cheapest)) == [None]


def test_every_error_token_is_reported_once():
    run = mended("json.txt", "[1, @, 2 @ @ 3, 4 5 6 @ 7 8]")
    lexical = [error.token.span.start for error in run.errors if error.kind == "lexical"]
    assert lexical == [at for at, character in enumerate(run.tokens.source.text) if character == "@"]


def test_the_work_on_garbage_grows_with_its_length():
    words, reports = [token.text for _, token in c_tokens()], []
    text = " ".join(random.Random(1).choices(words, k=800))
    run = run_of(language("c.txt"), text, mend=lambda run, error: cheapest(run, error, lambda *_: reports.append(1)))
    positions = [error.position for error in run.errors]
    assert run.move(-1) == Move.ACCEPT
    assert positions == sorted(set(positions))
    assert 0 < len(reports) < 2 * 800  # one report for 64 tokens tried
