"""Editing, writing and exporting."""

import os
import shlex
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from lrdbg.examples import is_installed
from lrdbg.export.document import EXTENSIONS, Document
from lrdbg.limits import Progress
from lrdbg.places import AtText
from lrdbg.report.lines import Piece, line, prose
from lrdbg.text.decoding import from_text, reencode
from lrdbg.text.diagnostics import LrdbgError, fault
from lrdbg.text.files import read_source, write_atomically
from lrdbg.text.source import Source, Span
from lrdbg.tui.commands.registry import Group
from lrdbg.tui.desk import WRITE, Desk
from lrdbg.tui.dialog import Dialog, Option

GROUP = Group("Files")
_MOST_EDITED = 500_000
"""Characters. The editor here is for small changes."""

_NEW_FILE = "This is not an edit of a file of yours, so it gets a file of its own. Enter takes the name."

Chunks = Callable[[str, Progress], Iterable[bytes]]
"""What to write to a path."""


@GROUP.add("i", "Type or edit the input")
def edit_input(desk: Desk) -> None:
    setup, playback = desk.debugger.wanted, desk.debugger.playback
    source = setup.own_input or Source("typed input", "")
    if len(source.text) > _MOST_EDITED:
        raise fault("This input is too large to edit here. In the input pane, e opens your editor.")

    def apply(text: str) -> None:
        typed, saved = from_text(source.name, text), setup.project.input
        if typed.text != source.text or not setup.own_input or setup.sentence:
            desk.change("New input", typed=None if saved and saved.text == typed.text else typed, sentence=None)

    place = desk.deck.input.text_place() if desk.pane is desk.deck.input else None
    ahead = playback.tokens[playback.now.position].span.start if playback and not setup.sentence else 0
    desk.host.edit_text(source, place.span.start if place and place.source is source else ahead, apply)


def editor_command(editor: str, path: str, number: int) -> list[str]:
    words = shlex.split(editor)
    name, path = Path(words[0]).stem, os.path.abspath(path)
    if name in ("code", "codium", "cursor"):
        return [*words, "--goto", f"{path}:{number}"]
    return [*words, f"{path}:{number}"] if name in ("subl", "zed", "hx") else [*words, f"+{number}", path]


def _edited_place(desk: Desk) -> AtText:
    debugger, deck, pane = desk.debugger, desk.deck, desk.pane
    if place := pane.text_place():
        return place
    located = [AtText(found.source, found.span) for found in debugger.stage.faults if found.source and found.span]
    if located or not debugger.stage.build:
        return next(iter(located), AtText(debugger.setup.grammar, Span(0, 0)))
    playback, grammar = debugger.playback, debugger.build.grammar
    if playback and playback.error and not debugger.browsing and pane is not deck.grammar:
        return AtText(playback.tokens.source, playback.error.token.span)
    spans = (grammar.rules[rule].span for rule in debugger.selection.rules)
    return AtText(grammar.source, next(filter(None, spans), Span(0, 0)))


@GROUP.add("e", "Open $EDITOR at the selection", needs_table=False)
def open_editor(desk: Desk) -> None:
    place, setup = _edited_place(desk), desk.debugger.setup
    path = place.source.name
    if place.source is setup.input and (place.source is setup.typed or path not in setup.project.paths):
        raise fault("This input is not in a file. Press i to edit it.")
    if path not in setup.project.paths:
        raise fault(f"This text of {path} comes from a saved table or a pipe, so it cannot be edited.")
    if is_installed(path):
        raise fault("This is a bundled file. lrdbg examples --copy FOLDER gives you copies to edit.")
    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or shutil.which("nano") or "vi"
    try:
        desk.host.run_outside(editor_command(editor, path, place.source.line_of(place.span.start)))
    except (OSError, ValueError, IndexError) as error:
        raise fault(f"The editor “{editor}” cannot be run; set $EDITOR.") from error
    desk.reload()


@GROUP.add("W", "Write the trial or typed input")
def write(desk: Desk) -> None:
    setup = desk.debugger.setup
    if setup.trials:
        stem, suffix = Path(setup.grammar.name).stem, ".y" if desk.debugger.build.grammar.notation == "yacc" else ".txt"
        is_edit = all(trial.is_edit for trial in setup.trials)
        _write_back(desk, setup.project.grammar if is_edit else None, setup.grammar.text, f"{stem}.new{suffix}")
    elif setup.typed:
        _write_back(desk, setup.project.input, setup.typed.text, "input.txt", is_input=True)
    else:
        raise fault("Nothing is being tried, so there is nothing to write. Press s to export a pane.")


def _say_written(desk: Desk, path: str) -> None:
    desk.say(Piece("Wrote ", "accept"), path, ".")


def _write_back(desk: Desk, old: Source | None, text: str, suggestion: str, is_input: bool = False) -> None:
    """Over the file that the text is an edit of, if there is one that may be written. Otherwise under a new name."""
    from lrdbg.report.diff import diff_lines

    if not old or not os.path.isfile(old.name) or is_installed(old.name):
        _ask_for_name(desk, "Write to a new file", suggestion, lambda path: "", lambda *_: [text.encode()], _NEW_FILE)
        return

    def confirmed() -> None:
        now = read_source(old.name, desk.debugger.setup.request.encoding)
        if (now.text, now.stored) != (old.text, old.stored):
            raise fault(f"{old.name} has changed on disk since it was read, so it was not written.")
        write_atomically(old.name, [reencode(old, text)])
        setup = desk.debugger.wanted
        setup = setup.with_files(setup.project.reread())
        desk.load(replace(setup, typed=None) if is_input else setup, then=partial(_say_written, desk, old.name))

    lines = diff_lines(old.text, text)
    options = [
        Option(line("Leave the file as it is"), lambda: None, key="n"),
        Option(line("Write it"), confirmed, key="y"),
    ]
    desk.dialog = Dialog(f"Write {old.name}?", options, text=lambda room: lines, widest=104)


@GROUP.add("s", "Export the pane to a file")
def export(desk: Desk) -> None:
    pane = desk.pane
    document: Document | None = pane.document()
    if not document:
        raise fault("This pane has nothing to export yet.")
    extensions = {form: extension for extension, form in reversed(EXTENSIONS.items())}
    lead = "The extension picks the format: " + " ".join(extensions[form] for form in document.formats)

    def chunks(path: str, progress: Progress) -> Iterator[bytes]:
        size = 0
        for chunk in document.chunks(document.choose(None, path)):
            progress(f"writing {path}, kB", (size := size + len(chunk)) // 1000, None)
            yield chunk

    extension = pane.extension if EXTENSIONS[pane.extension] in document.formats else ".txt"
    name = pane.name.lower() + extension
    _ask_for_name(desk, f"Export: {pane.name}", name, lambda path: f" as {document.choose(None, path)}", chunks, lead)


def _ask_for_name(
    desk: Desk, title: str, name: str, form: Callable[[str], str], chunks: Chunks, lead: str = ""
) -> None:
    def start(path: str) -> None:
        def work(progress: Progress) -> Iterator[str]:
            write_atomically(path, chunks(path, progress), protect=desk.debugger.setup.project.paths)
            yield path

        if desk.jobs.running(WRITE):
            raise fault("Another file is still being written.")
        desk.jobs.start(WRITE, work, partial(_say_written, desk), wait=0.3)

    def options(query: str) -> list[Option]:
        path = os.path.expanduser(query.strip())
        try:
            verb = Piece(" Replace ", "warning") if os.path.exists(path) else Piece(" Write ")
            return [Option(line(verb, Piece(path, "strong"), form(path)), partial(start, path))] if path else []
        except LrdbgError as error:
            return [Option(line(" ", Piece(str(error), "warning")), partial(desk.complain, error))]

    desk.dialog = Dialog(title, search=options, query=name, lead=[prose(Piece(lead, "dim"))] * bool(lead), verb="write")
