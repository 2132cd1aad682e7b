"""Make the README's picture from the running debugger: python scripts/screenshot.py FILE.svg"""

import asyncio
import re
import sys
from pathlib import Path

from lrdbg.debugger.project import Project
from lrdbg.examples import EXAMPLES
from lrdbg.tui.app import DebuggerApp

KEYS = "n" * 10


async def picture() -> str:
    example = next(example for example in EXAMPLES if example.name == "statements")
    app = DebuggerApp(Project.of_example(example), "dark")
    async with app.run_test(size=(124, 36)) as pilot:
        await pilot.press(*KEYS)
        await pilot.pause(0.2)
        svg = app.export_screenshot(title="lrdbg grammars/statements.txt samples/statements.txt")
    # The picture loads no font from the network, so it takes one that the reader has.
    svg = re.sub(r"@font-face \{.*?\}", "", svg, flags=re.S).replace("<svg ", '<svg xml:space="preserve" ', 1)
    return svg.replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace")


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(asyncio.run(picture()), encoding="utf-8")
