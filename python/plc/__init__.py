"""Run EWVM's assembly, and compile the course's languages, from your own tests.

>>> import plc
>>> plc.run("start read atoi pushi 2 mul writei stop", "21\\n").output
'42'
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from ._command import Diagnostic, Rejected, call, executable

__all__ = ["Diagnostic", "Rejected", "Run", "compile", "executable", "run"]

Language = Literal["pascal", "fortran", "forth", "ggo", "lgbti", "lpis"]

#: EWVM stops a program that takes this many steps with no read among them.
_EWVM_STEP_CAP = 10_000


@dataclass(frozen=True)
class Run:
    """What a program did."""

    #: All that it wrote, also if it then failed.
    output: str
    #: Why it stopped, unless it reached its end.
    fault: Diagnostic | None
    steps: int
    #: The most steps from the start or from a read, up to the next read or the end.
    longest_stretch: int

    @property
    def fits_step_cap(self) -> bool:
        """Whether EWVM's page would let it take its steps."""
        return self.longest_stretch < _EWVM_STEP_CAP


def run(
    assembly: str, input: str = "", *, max_steps: int = 100_000_000, timeout: float = 10
) -> Run:
    """Run assembly on some input. Reaching a limit is a fault, whose code is ``run-limit``.

    Raises `Rejected` if the machine would not load it.
    """
    limits = [f"--max-steps={max_steps}", f"--timeout={timeout}"]
    with TemporaryDirectory() as folder:
        Path(folder, "program.vm").write_bytes(assembly.encode())
        # Naming an engine spares the slow estimate of EWVM's page.
        answer = call(["program.vm", "--stats", "--engine=auto", *limits], input, folder)
    steps, stretch = re.findall(r"steps: (\d+)\nlongest stretch.*: (\d+)", answer.messages)[-1]
    fault = answer.errors[-1] if answer.errors else None
    return Run(answer.output, fault, int(steps), int(stretch))


def compile(
    source: str,
    language: Language,
    *,
    target: Literal["ewvm", "plc"] = "ewvm",
    level: Literal[0, 1] = 1,
    unchecked: bool = False,
) -> str:
    """Give plc's assembly for a source. The options are those of the command.

    Raises `Rejected` if the source has errors.
    """
    options = [f"--lang={language}", f"--target={target}", f"-O{level}"]
    if unchecked:
        options.append("--unchecked")
    return call(["-", *options], source).output
