"""Runs the examples of README.md, docs/*.md and examples/README.md. `-k PAGE` picks one page.

A `pycon` block is a doctest; the blocks of a page share their names. In a `console` block, each `$ ` line (with the
lines that continue its quotes or its backslash) is followed by its exact stdout, where a line `...` stands for any
lines. A command that fails is followed by its stderr too. Each page runs in a copy of the repository's data.
"""

import ast
import contextlib
import doctest
import io
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from support.command import COMMAND, ENVIRONMENT, PATIENCE

import barvinok_isl as bi
from barvinok_isl.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "examples/README.md"]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
QUOTED = re.compile(r"'[^']*'|\"[^\"$`\\]*\"|\\\n")


def blocks(page, language):
    """The text of each block, after the number of lines before it."""
    text = page.read_text(encoding="utf-8")
    found = (match for match in FENCE.finditer(text) if match[2] == language)
    return [(text.count("\n", 0, match.start(3)), textwrap.dedent(match[3])) for match in found]


def pages_with(language):
    return [pytest.param(page, id=str(page.relative_to(ROOT))) for page in PAGES if blocks(page, language)]


def is_complete(command):
    try:
        shlex.split(command, comments=True)
    except ValueError:
        return False
    return not command.endswith("\\\n")


def commands(page):
    """The line number, the text and the documented output of each command."""
    found = []
    for start, block in blocks(page, "console"):
        assert block.startswith("$ "), f"{page.name}:{start + 1}: a console block starts with '$ '"
        for number, line in enumerate(block.splitlines(keepends=True), start + 1):
            if found and not is_complete(found[-1][1]):
                found[-1][1] += line
            elif line.startswith("$ "):
                found.append([number, line[2:], ""])
            else:
                found[-1][2] += line
    return found


def run_in_shell(command):
    prelude = f'barvinok-isl() {{ {shlex.join(COMMAND)} "$@"; }}; python() {{ {shlex.quote(sys.executable)} "$@"; }}\n'
    done = subprocess.run(
        ["bash", "-c", prelude + command], input="", capture_output=True, text=True, env=ENVIRONMENT, timeout=PATIENCE
    )
    return done.returncode, done.stdout, done.stderr


def run(command):
    """The exit status, stdout and stderr. A plain command or script runs in this process, which is much quicker."""
    if re.search(r"[|&;<>()$`*?{#~]", QUOTED.sub("", command)):
        return run_in_shell(command)
    program, *arguments = shlex.split(command.replace("\\\n", ""))
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        if program == "barvinok-isl":
            status = main(arguments)
        elif program == "python" and len(arguments) == 1:
            runpy.run_path(arguments[0], run_name="__main__")
            status = 0
        else:
            return run_in_shell(command)
    return status, out.getvalue(), err.getvalue()


def matches(documented, printed):
    lines = documented.splitlines(keepends=True)
    return re.fullmatch("".join(r"(?:.*\n)*?" if line == "...\n" else re.escape(line) for line in lines), printed)


@pytest.fixture
def scratch_root(tmp_path, monkeypatch):
    for folder in ("examples", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "test_*"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys, "argv", ["example"])
    yield
    bi.uninstall()


@pytest.mark.usefixtures("scratch_root")
@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples(page):
    examples, report = [], []
    for start, block in blocks(page, "pycon"):
        found = doctest.DocTestParser().get_examples(block)
        assert found, f"{page.name}:{start + 1}: a pycon block has no '>>> '"
        for example in found:
            example.lineno += start
        examples += found
    test = doctest.DocTest(examples, {"__name__": "__main__"}, page.name, str(page), 0, None)
    if doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, out=report.append).failed:
        pytest.fail("".join(report), pytrace=False)


@pytest.mark.usefixtures("scratch_root")
@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page):
    report = []
    for number, command, documented in commands(page):
        status, out, err = run(command)
        printed = out + err if status else out
        if not matches(documented, printed) or (status and not documented):
            report.append(f"{page.name}:{number}: $ {command}documented:\n{documented}status {status}:\n{printed}")
    if report:
        pytest.fail("\n".join(report), pytrace=False)


def is_script(path):
    """A file that holds only definitions is input for `barvinok-isl loops`."""
    body = ast.parse(path.read_text(encoding="utf-8")).body
    top_level = (node for node in body if not isinstance(node, ast.FunctionDef | ast.Assign))
    return any(isinstance(inner, ast.Call) for node in top_level for inner in ast.walk(node))


def test_every_script_is_run_by_a_page():
    words = {word for page in PAGES for _, command, _ in commands(page) for word in command.split()}
    scripts = {f"examples/{path.name}" for path in ROOT.glob("examples/*.py") if is_script(path)}
    assert scripts and not scripts - words, "show the script and its output in examples/README.md"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose)
    assert [target for target in targets if not os.path.exists(page.parent / target)] == []
