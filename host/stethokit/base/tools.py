"""Finds and runs other programs, such as compilers."""

import os
import shutil
import subprocess
import sysconfig
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from .compilers import tool_environment
from .errors import RuntimeFault

INSTALL_EMULATORS = 'in a clone of stethokit, run: pip install ".[emulators]"'
STRICT_C = ("-std=c99", "-Wall", "-Wextra", "-Werror", "-O2")


@contextmanager
def scratch(files: Mapping[str, str]) -> Iterator[Path]:
    """A temporary folder with those files in it."""
    # On Windows, a virus scanner may still hold a program that was built there.
    with TemporaryDirectory(prefix="stethokit-", ignore_cleanup_errors=True) as name:
        for relative, text in files.items():
            path = Path(name, relative)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
        yield Path(name)


def find_tool(name: str) -> str | None:
    """Beside this Python first, so that a virtual environment need not be activated."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)


def run_tool(command: Sequence[str | os.PathLike[str]], folder: Path) -> None:
    try:
        done = subprocess.run(
            command, cwd=folder, env=tool_environment(), capture_output=True, errors="replace"
        )
    except OSError as error:
        raise RuntimeFault(f"cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        raise RuntimeFault(f"{Path(command[0]).name} failed: {telling_line(done.stderr)}")


def telling_line(output: str) -> str:
    lines = [line.strip() for line in output.splitlines() if line.strip()] or ["it said nothing"]
    return next((line for line in lines if "error" in line.lower()), lines[-1])


class Child:
    """A harness process that answers requests on its standard input."""

    def __init__(self, process: subprocess.Popen[bytes], errors: int) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._errors = process, errors
        self._stdin, self._stdout = process.stdin, process.stdout

    def send(self, data: bytes) -> None:
        with suppress(OSError):  # the read that follows says why it went away
            self._stdin.write(data)
            self._stdin.flush()

    def read(self, size: int | None = None) -> bytes:
        """That many bytes, or else one line."""
        data = self._stdout.readline() if size is None else self._stdout.read(size)
        if len(data) < (1 if size is None else size):
            status = self._process.wait()
            os.lseek(self._errors, 0, os.SEEK_SET)
            cause = telling_line(os.read(self._errors, 1 << 16).decode(errors="replace"))
            raise RuntimeFault(f"the exported code stopped with status {status}: {cause}")
        return data


@contextmanager
def child(command: Sequence[str | os.PathLike[str]], folder: Path) -> Iterator[Child]:
    with TemporaryFile() as errors:
        pipe = subprocess.PIPE
        process = subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, stderr=errors)
        try:
            yield Child(process, errors.fileno())
        finally:
            process.kill()
            with suppress(OSError):
                process.communicate()
