"""Finds the ``plc`` command, calls it, and reads what it says."""

from __future__ import annotations

import json
import os
import re
import subprocess
from dataclasses import dataclass
from functools import cache
from importlib.metadata import files
from pathlib import Path

_SOURCE_ERRORS = 1
_WRONG_USAGE = 2
#: Success, a run-time error, and a limit that was reached.
_RAN = (0, 3, 4)


@dataclass(frozen=True)
class Diagnostic:
    """An error. ``plc explain CODE`` says more about its kind."""

    code: str
    message: str
    #: Both count from 1, and are None if it has no place.
    line: int | None
    column: int | None
    notes: tuple[str, ...]

    def __str__(self) -> str:
        place = f"line {self.line}: " if self.line else ""
        return "\n  ".join([place + self.message, *self.notes])


class Rejected(Exception):
    """A source, or some assembly, has errors."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


@dataclass(frozen=True)
class Answer:
    output: str
    #: Standard error, and the errors in it.
    messages: str
    errors: list[Diagnostic]


@cache
def executable() -> Path:
    """The command that came with this module, or the one that the variable ``PLC`` names."""
    if chosen := os.environ.get("PLC"):
        return Path(chosen).resolve()
    for file in files("plc-compiler") or []:
        if file.name in ("plc", "plc.exe"):
            return Path(str(file.locate())).resolve()
    raise FileNotFoundError("plc-compiler is installed without its command; install it again")


def call(arguments: list[str], input: str, folder: str | None = None) -> Answer:
    command = [str(executable()), *arguments, "--message-format=json", "--warnings=hide"]
    # As bytes, so that no line end is translated and the locale has no say.
    done = subprocess.run(command, input=input.encode(), capture_output=True, cwd=folder)
    messages = done.stderr.decode(errors="replace")
    errors = [_diagnostic(text) for text in re.findall(r'\{"severity":"error".*', messages)]
    if done.returncode == _SOURCE_ERRORS:
        raise Rejected(errors)
    if done.returncode == _WRONG_USAGE:
        raise ValueError(messages)
    if done.returncode not in _RAN:
        raise RuntimeError(f"plc ended with status {done.returncode}: {messages}")
    return Answer(done.stdout.decode(errors="replace"), messages, errors)


def _diagnostic(text: str) -> Diagnostic:
    fields = json.loads(text)
    return Diagnostic(
        fields["code"], fields["message"], fields["line"], fields["column"], tuple(fields["notes"])
    )
