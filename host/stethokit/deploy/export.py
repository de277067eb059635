"""Writes a model as a C library, a MicroPython package or a web page, and gives its cost."""

from dataclasses import dataclass, replace
from pathlib import Path

from stethokit_codegen.export import c_library, mark, micropython_package
from stethokit_codegen.names import CNames, export_name
from stethokit_codegen.program import Program

from ..base.errors import StethoError, unknown, warn
from ..board.profiles import ANY_BOARD, room_on
from ..model import TrainedModel
from .cost import c_cost, package_cost
from .folder import write_export
from .selftest import with_checks
from .web.document import INDEX, PAGE_MARK, web_page

TARGETS = ("c", "micropython", "web")
MOST_PAGE_BYTES = 500_000


@dataclass(frozen=True)
class Export:
    """Sizes are in bytes, without the self-test. `ram` is beside the window's buffer.

    A stream model needs no such buffer, and its `ram` includes one stream. For a web page,
    `flash` is the size of its file, and the other two are zero.
    """

    name: str
    files: tuple[Path, ...]
    flash: int
    ram: int
    window: int
    basis: str  # how the sizes were found


def export(model: TrainedModel, target: str, folder: Path, name: str | None, board: str) -> Export:
    if target not in TARGETS:
        raise unknown("target", target, TARGETS)
    room = room_on(board, target)
    program = replace(model.program, name=export_name(name, model.name, target))
    if target == "web":
        return _export_page(program, folder, limited=board != ANY_BOARD)
    program = with_checks(program)
    if target == "c":
        files = c_library(program)
        flash, ram, basis = c_cost(program)
    else:
        files = micropython_package(program)
        flash, ram, basis = package_cost(program, files)
    room.require(flash, ram, program.buffer_samples)
    written = write_export(folder, files, mark(program))
    if target == "c" and (caution := CNames(program.name).caution):
        warn(caution)
    return Export(program.name, written, flash, ram, 2 * program.buffer_samples, basis)


def _export_page(program: Program, folder: Path, limited: bool) -> Export:
    page = web_page([program])
    if limited and len(page.encode()) > MOST_PAGE_BYTES:
        page = web_page([program], with_examples=False)
    size = len(page.encode())
    if limited and size > MOST_PAGE_BYTES:
        raise StethoError(
            f"this model makes a page of {size // 1000:,} KB, and the limit is "
            f"{MOST_PAGE_BYTES // 1000} KB. Try a smaller model, or lift the limit with --board any"
        )
    written = write_export(folder, {INDEX: page}, PAGE_MARK)
    return Export(program.name, written, size, 0, 0, "one file, with the model as WebAssembly")
