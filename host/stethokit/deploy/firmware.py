"""The firmware's files for one board: its sources, and a module of settings."""

from collections.abc import Mapping, Sequence

from stethokit_codegen.program import SAMPLE_RATE, Program
from stethokit_codegen.sources import micropython_kernels

from ..board.hardware import Hardware
from ..board.parts import FILTERS, MICROPHONES
from ..board.profiles import Profile
from .filter_design import decimator, listening_taps

_SHORT_QUEUE = 3072  # bytes


def audio_queue(profile: Profile) -> int:
    """Bytes of audio that may wait. Only on rp2 can it be sent while a window is classified."""
    return _SHORT_QUEUE if profile.is_rp2 else 16384


def buffer_bytes(hardware: Hardware, profile: Profile) -> int:
    """Of the heap, beside code and samples. The heap's margin has room for a short queue."""
    return hardware.buffer_bytes + audio_queue(profile) - _SHORT_QUEUE


def resident(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Those that share the heap with the models. A take's code need not."""
    return {name: data for name, data in files.items() if name not in ("take.mpy", "flac.mpy")}


def least_backlog(profile: Profile) -> int:
    """In samples. Except on rp2, a host that stops reading can hold the main loop for 0.5 s."""
    return SAMPLE_RATE // 2 if profile.is_rp2 else SAMPLE_RATE


def settings(
    hardware: Hardware,
    profile: Profile,
    models: Sequence[str],
    capacity: int,
    reserve: int = 0,
    hole: int = 0,
) -> str:
    """`capacity` is in samples: the longest window, and room for what comes while it is in use.

    `reserve` is the bytes of the file system that takes leave free, for the next `flash`. `hole`
    is the bytes at the start of the heap that are kept empty until the firmware runs.
    """
    doubled = MICROPHONES[hardware.microphone] > SAMPLE_RATE
    listening = listening_taps(*FILTERS[hardware.headphones]) if hardware.headphones else []
    return f"""from array import array

MODELS = {tuple(models)!a}
# Allocated first, while the heap is in one piece.
HOLE = bytearray({hole})
BUFFER = array("h", range({-(capacity // 2)}, {capacity - capacity // 2}))
PINS = {hardware.wiring(profile)!a}
GAIN = {hardware.gain // 6}
DECIMATOR = array("i", {decimator() if doubled else []})
LISTENING = array("i", {listening})
BEAT_LED = {hardware.led == "beat"}
AUDIO_QUEUE = {audio_queue(profile)}
DISK_RESERVE = {reserve}
"""


def sources(settings_text: str, programs: Sequence[Program]) -> dict[str, str]:
    listeners = {"streaming.py" if program.stream else "windows.py" for program in programs}
    unused = {"streaming.py", "windows.py"} - listeners
    files = micropython_kernels(["firmware/app"]) | {"settings.py": settings_text}
    return {name: text for name, text in files.items() if name not in unused}
