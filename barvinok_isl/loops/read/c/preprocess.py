"""Runs the C compiler's preprocessor."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from ...._support import control, limits, textfile
from ....errors import InputError, ParseError

MAIN_FILE = "<stdin>"
_ENTERED_HEADER = re.compile(r'^# \d+ "([^<].*)" 1$', re.MULTILINE)
_ERROR = re.compile(r"^(.*?):(\d+):(?:\d+:)? (?:fatal )?error: (.*)$", re.MULTILINE)
_POLL_SECONDS = 0.05


def preprocess(
    text: str, source: str | None, folder: Path, include_dirs: Sequence[Path], defines: Sequence[str]
) -> str:
    """`text` preprocessed as if it were a file in `folder`. Its line markers call it MAIN_FILE."""
    folder, include_dirs = folder.resolve(), [path.resolve() for path in include_dirs]
    command = [*_compiler(), "-E", "-x", "c", "-w", "-fdiagnostics-color=never"]
    for define in defines:
        if not re.match(r"[A-Za-z_]", define):
            raise InputError(f"-D takes NAME or NAME=VALUE, not {define!r}")
        command.append(f"-D{define}")
    output, errors, status = _run([*command, *(f"-I{path}" for path in include_dirs), "-"], text, folder)

    # Compilers read only UTF-8. If a header is saved otherwise, they get a tree of decoded copies to search first.
    headers = _headers(output, folder)
    if any(map(_needs_decoding, headers)):
        with tempfile.TemporaryDirectory() as mirror:
            copied: set[Path] = set()
            searched = [f"-I{root}{path}" for root in (mirror, "") for path in include_dirs]
            command += [f"-iquote{folder}", *searched, "-"]
            while missing := {path for path in headers - copied if not path.is_relative_to(mirror)}:
                for header in missing:
                    copy = Path(f"{mirror}{header}")
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_text(textfile.read_text(header), encoding="utf-8")
                copied |= missing
                Path(f"{mirror}{folder}").mkdir(parents=True, exist_ok=True)
                output, errors, status = _run(command, text, Path(f"{mirror}{folder}"))
                headers = _headers(output, Path(f"{mirror}{folder}"))
            output, errors = output.replace(mirror, ""), errors.replace(mirror, "")
    if status:
        raise _complaint(errors or f"{command[0]} ended with status {status}; check CC", source, folder, include_dirs)
    if MAIN_FILE not in output:
        raise InputError(f"{command[0]} does not preprocess C as gcc and clang do; check CC")
    return output


def _compiler() -> list[str]:
    """The command in $CC, or else a usual one. Its path is made absolute, as it runs in the folder of the source."""
    chosen = os.environ.get("CC", "")
    try:
        words = shlex.split(chosen)
    except ValueError as error:
        raise InputError(f"CC is set to {chosen!r}, which is not a command: {str(error).lower()}") from None
    for program in words[:1] or ("cc", "gcc", "clang"):
        if found := shutil.which(program):
            # A launcher such as ccache has the compiler as its next word.
            rest = [os.path.abspath(word) if os.sep in word and os.path.exists(word) else word for word in words[1:]]
            return [os.path.abspath(found), *rest]
    if words:
        raise InputError(f"CC names {words[0]!r}, and there is no such program; correct CC or unset it")
    raise InputError("reading C needs a compiler for its preprocessor: install gcc or clang, or set CC")


def _run(command: list[str], text: str, folder: Path) -> tuple[str, str, int]:
    """Output goes to files, so that its size and the deadline can be watched."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        given.write(text.encode(errors="replace"))
        given.seek(0)
        environment = {**os.environ, "LC_ALL": "C"}
        for name in {"CPATH", "C_INCLUDE_PATH"} & environment.keys():  # The compiler runs in another folder.
            environment[name] = os.pathsep.join(map(os.path.abspath, environment[name].split(os.pathsep)))
        try:
            child = subprocess.Popen(command, stdin=given, stdout=output, stderr=errors, cwd=folder, env=environment)
        except OSError as error:
            raise InputError(f"the C compiler {command[0]} cannot be run ({error.strerror}); check CC") from None
        with child:
            try:
                pause = 0.002
                while child.poll() is None:
                    time.sleep(pause := min(pause * 1.2, _POLL_SECONDS))
                    control.checkpoint()
                    limits.enforce("file_bytes", os.fstat(output.fileno()).st_size, "the preprocessor's output")
            finally:
                child.kill()
        output.seek(0)
        errors.seek(0)
        return output.read().decode(errors="replace"), errors.read().decode(errors="replace"), child.returncode


def _headers(output: str, folder: Path) -> set[Path]:
    """The headers that were read, other than the system's."""
    paths = {Path(os.path.normpath(folder / name)) for name in _ENTERED_HEADER.findall(output)}
    return {path for path in paths if path.is_file()}


def _needs_decoding(header: Path) -> bool:
    data = header.read_bytes()
    return b"\0" in data or not data.isascii()


def _complaint(errors: str, source: str | None, folder: Path, include_dirs: Sequence[Path]) -> ParseError:
    first = _ERROR.search(errors)
    if not first:
        return ParseError(f"the C preprocessor failed: {errors.strip()[:500]}", source)
    file, line, reason = first.groups()
    if missing := re.match(r"(.*): No such file or directory|'(.*)' file not found", reason):
        header = missing[1] or missing[2]
        reason = f"cannot find the header {header}; give its folder with -I or include_dirs="
        if absent := [path for path in include_dirs if not path.is_dir()]:
            reason += f" (there is no folder {os.path.relpath(absent[0])})"
        if nearby := _folder_of(header, folder):
            reason += f"; try -I {shlex.quote(os.path.relpath(nearby))}"
    return ParseError(reason, source if file == MAIN_FILE else file, int(line))


def _folder_of(header: str, folder: Path) -> Path | None:
    """A likely folder of a header. It is only suggested, as a wrong header would mean wrong counts."""
    candidates = (above / name for above in (folder, *folder.parents[:4]) for name in ("", "utilities", "include"))
    return next((path for path in candidates if os.path.isfile(path / header)), None)
