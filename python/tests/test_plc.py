"""The module, as a student's tests would use it. PLC names the command, unless it is installed."""

import subprocess
import sys

import pytest

import plc

DOUBLE = "start\nread\natoi\npushi 2\nmul\nwritei\nstop\n"


def test_a_run_gives_its_output_and_its_steps():
    assert plc.run(DOUBLE, "21\n") == plc.Run("42", None, steps=7, longest_stretch=5)


def test_a_fault_has_its_line_and_keeps_the_output():
    run = plc.run('pushs "olá" writes writeln\npushi 1 pushi 0 div')
    assert (run.output, run.fault.code, run.fault.line) == ("olá\n", "run-error", 2)


def test_an_endless_program_is_stopped():
    run = plc.run("again: jump again", max_steps=20_000)
    assert (run.fault.code, run.steps, run.fits_step_cap) == ("run-limit", 20_000, False)


def test_what_does_not_load_is_rejected():
    with pytest.raises(plc.Rejected, match=r"line 2: .*neg"):
        plc.run("pushi 1\nneg")


@pytest.mark.parametrize(
    ("language", "source"),
    [("pascal", "begin write(6 * 7) end."), ("fortran", "print *, 6 * 7\nend"), ("forth", "42 .")],
)
def test_a_compiled_source_runs(language, source):
    assembly = plc.compile(source, language, level=0, unchecked=True)
    assert plc.run(assembly).output.strip() == "42"


def test_a_source_with_errors_is_rejected():
    with pytest.raises(plc.Rejected) as caught:
        plc.compile("begin\n  write(nothing)\nend.", "pascal")
    assert [(error.code, error.line) for error in caught.value.diagnostics] == [("unknown-name", 2)]


def test_an_unknown_language_is_the_callers_mistake():
    with pytest.raises(ValueError, match="cobol"):
        plc.compile("", "cobol")


def test_the_module_is_the_command():
    command = [sys.executable, "-m", "plc", "-", "--lang", "forth", "--run"]
    done = subprocess.run(command, input=b"7 . 1 0 /", capture_output=True)
    assert (done.returncode, done.stdout[:2]) == (3, b"7 ")
