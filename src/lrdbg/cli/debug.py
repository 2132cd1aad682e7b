"""`lrdbg GRAMMAR [INPUT]`: the debugger, or the printed trace when there is no terminal."""

import os
import sys
from dataclasses import replace

import click

from lrdbg.cli.options import Call, command
from lrdbg.cli.terminal import is_terminal
from lrdbg.examples import EXAMPLES
from lrdbg.grammar.suggest import did_you_mean
from lrdbg.loading import read
from lrdbg.text.diagnostics import LrdbgError, fault
from lrdbg.text.files import STDIN, read_source


@command(inputs=1, needs_grammar=False)
@click.option(
    "--example", type=click.Choice([e.name for e in EXAMPLES]), metavar="NAME", help="Open a bundled example."
)
def debug(call: Call, example: str | None) -> int:
    """Step through a parse. With output redirected, print the trace."""
    if example:
        call = _with_example(call, example)
    _refuse_misspelt_command(call.request.grammar)
    if is_terminal(sys.stdout) and not call.form and not call.output and os.environ.get("TERM") != "dumb":
        return _open(call)
    if not call.request.grammar:
        from lrdbg.cli.examples import list_examples

        list_examples()
        return 0
    if not call.has_input:
        raise click.UsageError("the debugger needs a terminal; give an INPUT to have its trace printed")
    from lrdbg.cli.parse import Wanted, parse_one

    return parse_one(call, Wanted(trace=True))


def _with_example(call: Call, name: str) -> Call:
    """A file named beside --example is the input."""
    example, request = next(example for example in EXAMPLES if example.name == name), call.request
    if call.inputs:
        raise click.UsageError("--example takes the place of GRAMMAR")
    inputs = (request.grammar,) if request.grammar else () if call.has_input else (str(example.good),)
    lexers = (*([str(example.lexer)] if example.lexer else []), *request.lexers)
    request = replace(request, grammar=str(example.grammar), method=request.method or example.method, lexers=lexers)
    return replace(call, request=request, inputs=inputs)


def _refuse_misspelt_command(word: str) -> None:
    if word.isalpha() and not os.path.exists(word):
        context = click.get_current_context().find_root()
        assert isinstance(context.command, click.Group)
        raise fault(f"{word}: no such file or command{did_you_mean(word, context.command.list_commands(context))}")


def _open(call: Call) -> int:
    """What cannot be mended by editing ends here, with a message. Mistakes in a grammar open the debugger."""
    from lrdbg.debugger.project import Project

    project = None
    if call.request.grammar:
        request = call.request
        grammar = read_source(request.grammar, request.encoding)
        for path in request.lexers:
            read_source(path, request.encoding)
        given = call.source() if call.has_input else None
        try:
            reading = read(request, grammar)
        except LrdbgError as error:
            reading = None
            call.refuse_if_swapped(None)
            if all(diagnostic.span is None for diagnostic in error.diagnostics) or not grammar.text.strip():
                raise
        else:
            call.refuse_if_swapped(reading)
        project = Project(request, next(iter(call.input_paths), None), grammar, given, reading)
    if not is_terminal(sys.stdin) or STDIN in call.files:
        _take_keys_from_terminal()
    from lrdbg.tui.app import open_debugger

    return open_debugger(project)


def _take_keys_from_terminal() -> None:
    try:
        os.dup2(os.open(os.ttyname(sys.stdout.fileno()), os.O_RDONLY), 0)
    except (OSError, AttributeError) as error:
        raise fault("the debugger cannot read keys while standard input is redirected") from error
