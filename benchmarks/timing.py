"""Wall time and peak memory of whole processes, taken in turn so that a busy machine slows both alike."""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from time import perf_counter

Command = list[str | Path]
Row = tuple[str, str, str, str]
"""The work, lrdbg's figures, the peer's, and their ratio."""

LRDBG: Command = [Path(sys.executable).with_name("lrdbg")]


@dataclass
class Samples:
    seconds: list[float] = field(default_factory=list)
    megabytes: float = 0.0

    def add(self, seconds: float, megabytes: float) -> None:
        self.seconds.append(seconds)
        self.megabytes = max(self.megabytes, megabytes)

    def __str__(self) -> str:
        return f"{median(self.seconds):.2f} s, {self.megabytes:.0f} MB"


def reap(process: "subprocess.Popen[bytes]") -> float:
    """Wait for a process, and return its peak memory in megabytes. It is never less than this process's at the fork."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))


def in_turn(commands: Sequence[Command], runs: int, statuses: tuple[int, ...] = (0, 1)) -> list[Samples]:
    """`statuses` are those that lrdbg may end with: 1 says that a grammar has conflicts. A peer must succeed."""
    found = [Samples() for _ in commands]
    for _ in range(runs):
        for command, samples in zip(commands, found, strict=True):
            with TemporaryFile() as output:
                start = perf_counter()
                process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
                megabytes = reap(process)
                samples.add(perf_counter() - start, megabytes)
                output.seek(0)
                said = output.read().decode(errors="replace")
            allowed = (0,) if command[0] != LRDBG[0] or "parse" in command else statuses
            if process.returncode not in allowed or "Traceback" in said:
                sys.exit(f"{' '.join(map(str, command))} ended with {process.returncode}:\n{said[-2000:]}")
    return found


def ratio_row(title: str, ours: Samples, theirs: Samples) -> Row:
    ratio = median(one / other for one, other in zip(ours.seconds, theirs.seconds, strict=True))
    return title, str(ours), str(theirs), f"{ratio:.2f}x"
