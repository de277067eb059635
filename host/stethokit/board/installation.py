"""What stethokit keeps on a board, arranged so that a cut at any moment leaves it working.

    stetho/__init__.py      the pointer: names the slot in use and its models
    stetho/a, stetho/b      the slots: firmware, models, and kernels that they share
    main.py                 the same few lines always: starts the firmware of the slot in use
    NAME.py                 the same few lines for every model, so that `import NAME` works

The spare slot is filled and tested first, and then the pointer is replaced. FAT replaces a file by
deleting it and then renaming, so for that moment a compiled copy of the new pointer stands by.
MicroPython imports __init__.mpy only while there is no __init__.py.

Paths are relative to the board's working directory, which after a reset is its root.
"""

import ast
import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from stethokit_codegen.export import micropython_package
from stethokit_codegen.program import Program

from ..base.errors import RuntimeFault
from .link import Link, OutOfMemory
from .mpy import Abi, compile_files
from .profiles import Room, micropython_room

ROOT = "stetho"
MAIN = "main.py"
MARK = "# Written by stethokit."

_FORMAT_VERSION = 1
_START_UP = 30  # seconds, of which a board needs two and an emulator most
_POINTER = f"{ROOT}/__init__.py"
_NEXT_POINTER = f"{ROOT}/next"
_STANDBY = f"{ROOT}/__init__.mpy"
# A draft lies beside its target. A cut while FAT moves a file between folders leaves it in both,
# and deleting either then damages the other.
_DRAFT, _TOP_DRAFT = f"{ROOT}/draft", f"{ROOT}-draft"
_POINTER_TEXT = f"""{MARK}
INSTALLED = {{installed!a}}


def part(name):
    import gc

    # Left until the heap is full, garbage would scatter what is loaded, and leave no large piece.
    before = gc.threshold()
    gc.threshold(16384)
    try:
        return __import__("{ROOT}.%s.%s" % (INSTALLED["slot"], name), None, None, ["*"])
    finally:
        gc.threshold(before)


def load(name):
    return part("model_" + name)


def app():
    settings = part("settings")
    return part("app").App(settings, load)
"""
_MAIN_TEXT = f"""{MARK}
import {ROOT}

if {ROOT}.INSTALLED["firmware"]:
    try:
        {ROOT}.app().run()
    except KeyboardInterrupt:
        pass
"""
_SHIM = f"""{MARK}
import {ROOT}

globals().update({ROOT}.load(__name__).__dict__)
"""
_TOOLS = """
import os
def listing(path):
 try: return {e[0]: e[1] == 0x4000 for e in os.ilistdir(path) if e[0] not in ('.', '..')}
 except OSError: return {}
def remove(path):
 if os.stat(path)[0] & 0x4000:
  for name in listing(path): remove(path + '/' + name)
  os.rmdir(path)
 else: os.remove(path)
def copy(source, target):
 with open(source, 'rb') as a, open(target, 'wb') as b:
  while data := a.read(512): b.write(data)
def drop(path):
 folder, _, name = path.rpartition('/')
 if name in listing(folder or '.'): remove(path)
def head(path):
 with open(path, 'rb') as file: return file.read(2000)
"""


def slot_sources(programs: Sequence[Program]) -> dict[str, str]:
    """The programs' packages as one, so that the heap holds each kernel once."""
    files = {}
    for program in programs:
        name = program.name
        for path, text in micropython_package(program).items():
            if path == f"{name}/__init__.py":
                files[f"model_{name}.py"] = text
            elif path == f"{name}/selftest.py":
                files[f"selftest_{name}.py"] = text.replace(
                    "from . import", f"from .model_{name} import"
                )
            else:
                files[path.partition("/")[2]] = text
    return files


class Installation:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._prepare()
        self._top: dict[str, bool] = link.evaluate("listing('.')")  # whether each is a folder
        inside = link.evaluate(f"listing({ROOT!r})")
        self._slot = "b"
        self.models: dict[str, str] = {}  # fingerprints by name
        self._has_firmware = False
        has_pointer, has_standby = "__init__.py" in inside, "__init__.mpy" in inside
        self._is_mid_switch = has_standby and "next" in inside and not has_pointer
        pointer = _NEXT_POINTER if self._is_mid_switch else _POINTER
        if (has_pointer or self._is_mid_switch) and (text := self._head(pointer)).startswith(MARK):
            self._read_pointer(text)
        elif self._top.get(ROOT) is False or inside.keys() - {"a", "b", "draft", "next"}:
            raise RuntimeFault(f"the board has its own {ROOT!r}, a name that we need; rename it")

    def _prepare(self) -> None:
        self._link.execute(_TOOLS)

    def _head(self, path: str) -> str:
        return bytes(self._link.evaluate(f"head({path!r})")).decode(errors="replace")

    def _read_pointer(self, text: str) -> None:
        try:
            installed = ast.literal_eval(text.splitlines()[1].partition(" = ")[2])
            if installed["version"] > _FORMAT_VERSION:
                raise RuntimeFault("this board was flashed by a newer stethokit; upgrade this one")
            self._slot, self.models = installed["slot"], dict(installed["models"])
            self._has_firmware = installed["firmware"]
        except (ValueError, SyntaxError, LookupError, TypeError):
            pass  # damaged, so nothing counts as installed

    @property
    def _spare(self) -> str:
        return "b" if self._slot == "a" else "a"

    def find(self, fingerprint: str) -> str | None:
        """The module as which that model is installed."""
        names = (name for name, known in self.models.items() if known == fingerprint)
        return next((f"{ROOT}.{self._slot}.model_{name}" for name in names), None)

    def firmware_settings(self, *names: str) -> list[Any] | None:
        """Those of the firmware in use, with arrays as lists. It leaves the heap full."""
        if not self._has_firmware:
            return None
        self._link.execute(f"import {ROOT}\nsettings = {ROOT}.part('settings')")
        values = f"[getattr(settings, name) for name in {names!r}]"
        return list(self._link.evaluate(f"[list(v) if type(v) is array else v for v in {values}]"))

    def foreign(self, names: Sequence[str]) -> list[str]:
        """The user's own files that stand in the way of modules with those names."""
        taken = [n + end for n in names for end in ("", ".py", ".mpy") if n + end in self._top]
        return [p for p in taken if self._top[p] or not self._head(p).startswith(MARK)]

    def compile(self, sources: Mapping[str, str]) -> dict[str, bytes]:
        return compile_files(
            sources, Abi.of(self._link.evaluate("getattr(sys.implementation, '_mpy', 0)"))
        )

    def room(self) -> tuple[Room, int]:
        """What is free, and the size of a block of the file system."""
        self._tidy()
        self._link.execute("gc.collect()")
        heap, system = self._link.evaluate("gc.mem_free(), os.statvfs('.')")
        return micropython_room("this board", system[0] * system[4], heap), system[0]

    def stage(self, files: Mapping[str, bytes]) -> str:
        """Writes the spare slot and reads it back. Returns its package."""
        self._tidy()
        slot = f"{ROOT}/{self._spare}"
        for folder in [slot] if self._top.get(ROOT) else [ROOT, slot]:
            self._link.execute(f"os.mkdir({folder!r})")
        self._top[ROOT] = True
        self.amend(files)
        return slot.replace("/", ".")

    def amend(self, files: Mapping[str, bytes]) -> None:
        slot = f"{ROOT}/{self._spare}"
        self._link.write_files({f"{slot}/{name}": data for name, data in files.items()})

    def _place(self, path: str, text: str) -> None:
        """A file at the top. One that is right already is left, as FAT cannot replace it safely."""
        if self._top.get(path) is False and self._head(path) == text:
            return
        self._link.write_checked(_TOP_DRAFT, text.encode())
        self._rename(_TOP_DRAFT, path)

    def _rename(self, source: str, target: str) -> None:
        self._link.execute(f"os.rename({source!r}, {target!r})")

    def _switch(self, pointer: str) -> None:
        self._link.write_checked(_NEXT_POINTER, pointer.encode())
        self._link.write_checked(_DRAFT, self.compile({"pointer.py": pointer})["pointer.mpy"])
        self._rename(_DRAFT, _STANDBY)
        self._rename(_NEXT_POINTER, _POINTER)
        self._slot = self._spare

    def rehearse(self) -> int | None:
        """Starts the staged firmware as power-on will, and stops it again.

        Returns how many samples a take can have, if the firmware can run here.
        """
        link = self._link
        if link.is_desktop and "machine.py" not in self._top:  # it has no I2S of its own
            return None
        link.reset()
        link.execute(_POINTER_TEXT.format(installed={"slot": self._spare}))
        try:
            link.execute("take = app().rehearse()", seconds=_START_UP)
        except OutOfMemory as error:
            raise RuntimeFault(
                f"the firmware does not start with these models, so nothing was changed: {error}. "
                "Try fewer or smaller models, a shorter --window, or no --headphones"
            ) from None
        take: int = link.evaluate("take")
        link.reset()
        self._prepare()
        return take

    def commit(self, programs: Sequence[Program], firmware: bool) -> str | None:
        """Switches to the staged slot, then removes what the one before it left.

        Returns where the user's main.py has been kept, if it had to give way.
        """
        before, self.models = self.models, {p.name: p.fingerprint for p in programs}
        for name in self.models:
            self._place(f"{name}.py", _SHIM)
        installed = {"version": _FORMAT_VERSION, "slot": self._spare, "models": self.models}
        installed["firmware"] = firmware
        self._switch(_POINTER_TEXT.format(installed=installed))
        backup = self._take_main() if firmware else None
        for name in before.keys() - self.models.keys():
            if f"{name}.py" in self._top and f"{name}.py" not in self.foreign([name]):
                self._link.execute(f"remove({name + '.py'!r})")
        self._tidy()
        return backup

    def _take_main(self) -> str | None:
        backup = None
        if MAIN in self.foreign(["main"]):
            names = (f"main-before-stetho{n or ''}.py" for n in itertools.count())
            backup = next(name for name in names if name not in self._top)
            self._link.execute(f"copy({MAIN!r}, {_TOP_DRAFT!r})")
            self._rename(_TOP_DRAFT, backup)
        self._place(MAIN, _MAIN_TEXT)
        return backup

    def discard(self) -> None:
        """Removes what was staged, if the board still answers."""
        if self._link.is_throwaway:
            return
        with suppress(RuntimeFault):
            self._link.reset()
            self._prepare()
            self._tidy()
            if self._top.get(ROOT) and not self._link.evaluate(f"listing({ROOT!r})"):
                self._link.execute(f"remove({ROOT!r})")

    def _tidy(self) -> None:
        """Finishes a switch that was cut short. Removes the spare slot, and all drafts."""
        if self._is_mid_switch:
            self._rename(_NEXT_POINTER, _POINTER)
            self._is_mid_switch = False
        unwanted = _STANDBY, _NEXT_POINTER, _DRAFT, _TOP_DRAFT, f"{ROOT}/{self._spare}"
        self._link.execute(f"for path in {unwanted!r}: drop(path)")

    @contextmanager
    def lend(self, program: Program) -> Iterator[str]:
        """A module for the program, which is gone again afterwards."""
        files = self.compile(slot_sources([program]))
        try:
            yield f"{self.stage(files)}.model_{program.name}"
        finally:
            self.discard()
