"""Installs models and the firmware on a MicroPython board, and tests them before they take over."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from stethokit_codegen.program import SAMPLE_RATE, Program

from ..base.errors import StethoError, UsageError, warn
from ..base.files import PathLike
from ..board.hardware import Hardware
from ..board.installation import MAIN, Installation, slot_sources
from ..board.link import Link, connect, time_to_classify
from ..board.profiles import Profile
from ..board.reserved import profile_of
from ..board.takes import StoredTakes
from ..model import TrainedModel, load_model
from . import firmware as firmwares
from .cost import micropython_cost
from .selftest import with_checks

_SPARE_BLOCKS = 16  # of the file system, for folders and the few small files
_VECTORS = 5  # in a self-test, each of a window at most
_HOLE = 12288  # bytes that speed the firmware up, if twice as many are to spare
_SLOW = 0.4  # of real time: beyond this, half a window is too little backlog


@dataclass(frozen=True)
class SelfTest:
    """What the board reported of one model, after every vector had matched."""

    name: str
    vectors: int
    window: float  # seconds of sound
    seconds: float  # that the board took for it
    free: int  # bytes of heap beside the model and its window


@dataclass(frozen=True)
class Flashed:
    board: str
    size: int  # bytes copied
    tests: tuple[SelfTest, ...]
    profile: str | None  # whose pins the firmware uses, if it was installed
    backup: str | None  # where the user's own main.py now is
    take: float | None = None  # seconds that a take on battery can last, about


def flash(
    *models: TrainedModel | PathLike,
    port: str | None = None,
    board: str | None = None,
    microphone: str = "inmp441",
    gain: int = 24,
    headphones: str | None = None,
    pins: Mapping[str, int] | None = None,
    led: str = "result",
    firmware: bool = True,
    replace_main: bool | Callable[[], bool] = False,
) -> Flashed:
    """Replaces what an earlier call installed. Without a port, uses the one board plugged in.

    replace_main: whether a main.py of the user's may be moved aside, or a function that asks.
    """
    hardware = Hardware(board, microphone, gain, headphones, pins or {}, led)
    programs = [load_model(model).program for model in models]
    names = [program.name for program in programs]
    if not names or len(set(names)) < len(names):
        raise UsageError("name one or more models, each with a file name of its own")
    if led == "beat" and not any(program.stream and program.stream.beats for program in programs):
        raise UsageError(
            "for the LED to follow the beat, flash a model that finds it, such as heart"
        )
    with connect(port) as link:
        return install(link, programs, hardware if firmware else None, replace_main)


def install(
    link: Link,
    programs: Sequence[Program],
    hardware: Hardware | None,
    replace_main: bool | Callable[[], bool] = False,
    self_test: bool = True,
) -> Flashed:
    installation, names = Installation(link), [program.name for program in programs]
    if foreign := installation.foreign(names):
        raise StethoError(f"the board has its own {foreign[0]}; rename that, or the model's file")
    profile = _profile(link, hardware) if hardware else None
    if profile and MAIN in installation.foreign(["main"]):
        _ask(replace_main)

    # A stream model keeps no window: the backlog alone is its ring.
    window = max(program.buffer_samples for program in programs)
    sources, least, drivers = slot_sources([with_checks(program) for program in programs]), 0, 0
    if hardware and profile:
        least = firmwares.least_backlog(profile) * (1 if window else 2)
        drivers = firmwares.buffer_bytes(hardware, profile) + 2 * least
        settings = partial(firmwares.settings, hardware, profile, names)
        sources |= firmwares.sources(settings(window + least), programs)
    files = installation.compile(sources)
    ram = micropython_cost(programs, firmwares.resident(files))[1] + drivers
    room, block = installation.room()
    stored = block * (sum(len(data) // block + 1 for data in files.values()) + _SPARE_BLOCKS)
    if stored > room.flash and StoredTakes(link).numbers:
        raise StethoError("the board's takes leave too little room; fetch them: stetho takes DIR")
    room.require(stored, ram, window)
    take = None
    try:
        slot = installation.stage(files)
        tests = _self_test(link, slot, programs) if self_test else ()
        if profile:
            # The backlog holds what is heard while a window is classified.
            slow = any(test.seconds > _SLOW * window / SAMPLE_RATE for test in tests)
            most = least + (room.ram - ram) // 2 - window
            backlog = min(max(2 * window if slow else window // 2, least), most)
            hole = _HOLE if 2 * (most - backlog) >= 2 * _HOLE else 0  # two bytes a sample
            final = {"settings.py": settings(window + backlog, reserve=stored, hole=hole)}
            installation.amend(installation.compile(final))
            take = installation.rehearse() if self_test else None
    except BaseException:
        installation.discard()
        raise
    for test in (test for test in tests if profile and test.seconds > 0.85 * test.window):
        warn(f"{test.name} is too slow for this board, which will report lost samples")
    backup = installation.commit(programs, bool(profile))
    return Flashed(
        link.description,
        sum(map(len, files.values())),
        tests,
        profile.title if profile else None,
        backup,
        take / SAMPLE_RATE if take else None,
    )


def _profile(link: Link, hardware: Hardware) -> Profile | None:
    if not (profile := profile_of(link, hardware)):
        warn(
            f"the pins of a {link.machine} are not known, so only the models are installed; for "
            "the firmware, name the nearest --board and your own pins"
        )
    return profile


def _ask(replace_main: bool | Callable[[], bool]) -> None:
    if not (replace_main() if callable(replace_main) else replace_main):
        raise StethoError(
            "the board has its own main.py, so nothing was changed; --replace-main moves it aside, "
            "and --no-firmware installs only the models"
        )


def _self_test(link: Link, slot: str, programs: Sequence[Program]) -> tuple[SelfTest, ...]:
    """The window is allocated before the imports, which would break up the heap."""
    tests, room = [], max(program.buffer_samples for program in programs)
    link.execute(f"session = Session({slot!r}, {room})")
    for program in programs:
        link.execute(f"from {slot} import selftest_{program.name} as selftest")
        patience = time_to_classify(_VECTORS * max(program.window, SAMPLE_RATE))
        vectors, microseconds, free = link.evaluate("selftest.run(session.buffer)", patience)
        seconds = program.window / SAMPLE_RATE
        tests.append(SelfTest(program.name, vectors, seconds, microseconds / 1e6, free))
    link.execute("session = None")
    return tuple(tests)
