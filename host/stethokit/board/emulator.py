"""A whole Raspberry Pi Pico in this process, running the official MicroPython image."""

import os
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.errors import RuntimeFault
from ..base.files import PathLike
from ..base.tools import INSTALL_EMULATORS
from .link import Link
from .processor import Processor
from .profiles import CLOCK_HZ

IMAGE_NAME = "RPI_PICO-20250415-v1.25.0.uf2"
IMAGE_PAGE = "https://micropython.org/download/RPI_PICO/"
IMAGE_VARIABLE = "STETHO_PICO_IMAGE"

_FLASH, _RAM = 0x10000000, 0x20000000
_UF2_MAGIC = b"UF2\nWQ]\x9e"
_SILENCE = 2e9  # emulated nanoseconds after which a read gives up
# Microseconds between packets from the host. rp2040py sends them even when they are empty, and at
# its own 10 the interpreter spends more time on them than on its program.
_USB_FRAME = 1000
_PICO_FLASH, _BLOCK = 2 << 20, 4096  # bytes. The file system is at the end.
_MOUNT_AGAIN = """
import rp2, vfs
vfs.umount('/')
vfs.mount(vfs.VfsLfs2(rp2.Flash(), progsize=256), '/')
"""
_MIRROR = """
import io, uctypes, vfs
class MirroredFile(io.IOBase):
 def __init__(self, place): self.rest = memoryview(uctypes.bytearray_at(*place))
 def ioctl(self, request, _): return len(self.rest) if request == 11 else 0  # a buffer's size
 def readinto(self, buffer):
  count = min(len(buffer), len(self.rest))
  buffer[:count], self.rest = self.rest[:count], self.rest[count:]
  return count
class Mirror:
 def mount(self, *_): pass
 def umount(self): pass
 def stat(self, path):
  if path != '/' and path not in places: raise OSError(2)
  return (0x4000 if path == '/' else 0x8000,) + (0,) * 9
 def open(self, path, mode): return MirroredFile(places[path])
"""


def find_image(given: PathLike | None = None) -> Path:
    default = Path.home() / ".cache" / "rp2040py" / IMAGE_NAME
    path = Path(given or os.environ.get(IMAGE_VARIABLE) or default)
    if not path.is_file():
        raise RuntimeFault(
            f"the emulated Pico needs MicroPython's image, which is not at {path}; get "
            f"{IMAGE_NAME} from {IMAGE_PAGE} and put it there, or name it with --image"
        )
    with open(path, "rb") as file:
        if file.read(len(_UF2_MAGIC)) != _UF2_MAGIC:
            raise RuntimeFault(f"{path}: not a UF2 image; get {IMAGE_NAME} from {IMAGE_PAGE}")
    return path


class Pico:
    """Its USB console, as the serial port that mpremote needs. It runs only while it is read."""

    def __init__(self, image: PathLike | None = None) -> None:
        try:
            from rp2040py.boards import BOARDS
            from rp2040py.device.base_device import BaseDevice
        except ImportError:
            raise RuntimeFault(f"the emulated Pico needs rp2040py; {INSTALL_EMULATORS}") from None
        self._outgoing: deque[int] = deque()
        self._incoming = bytearray()
        path = find_image(image)
        try:
            self.device: Any = BaseDevice(board=replace(BOARDS["pico"], image=path))
        except (ValueError, IndexError, OSError) as error:
            raise RuntimeFault(f"{path}: not an image for the Pico ({error})") from None
        self.device.cdc.on_serial_data = self._incoming.extend
        self.device.mcu.core.pc = _FLASH
        self.device.simulator.stopped = False
        self.processor = Processor(self.device.mcu, CLOCK_HZ)
        self._await_usb(path)
        self.device.mcu.usb_ctrl.read_delay_microseconds = _USB_FRAME

    def _await_usb(self, image: Path) -> None:
        connected: list[bool] = []
        self.device.cdc.on_device_connected = lambda: connected.append(True)
        deadline = self.nanoseconds + _SILENCE / 4
        while not connected:
            if self.nanoseconds > deadline or self.device.simulator.stopped:
                raise RuntimeFault(f"{image}: does not start on a Pico; get {IMAGE_NAME}")
            self.step()

    @property
    def nanoseconds(self) -> float:
        return float(self.device.simulator.clock.nanos)

    def step(self) -> None:
        """Runs for a millisecond of its own time."""
        cdc = self.device.cdc
        while self._outgoing and not cdc.tx_fifo.full:
            cdc.send_serial_byte(self._outgoing.popleft())
        self.processor.run(1e6)

    def write(self, data: bytes) -> None:
        self._outgoing.extend(data)

    def inWaiting(self) -> int:
        return len(self._incoming)

    def read(self, size: int) -> bytes:
        deadline = self.nanoseconds + _SILENCE
        while len(self._incoming) < size and self.nanoseconds < deadline:
            if self.device.simulator.stopped:
                raise OSError("the emulated processor has halted")
            self.step()
        data = bytes(self._incoming[:size])
        del self._incoming[:size]
        return data

    def poke(self, address: int, data: bytes) -> None:
        self.device.mcu.sram[address - _RAM : address - _RAM + len(data)] = data


class EmulatorLink(Link):
    """Bulk data goes straight into the RAM. Through emulated USB it would take many seconds."""

    is_throwaway = True

    def __init__(self, pico: Pico) -> None:
        self.pico = pico
        self._written: dict[str, bytes] = {}
        super().__init__(pico, "an emulated Pico", clock=lambda: pico.nanoseconds / 1e9)

    def _put(self, buffer: str, data: bytes) -> None:
        self.pico.poke(self.evaluate(f"__import__('uctypes').addressof({buffer})"), data)

    def fill(self, data: bytes) -> None:
        self._put("session.samples", data)

    def write_file(self, path: str, data: bytes) -> None:
        self.execute(f"data = bytearray({len(data)})")
        self._put("data", data)
        self.execute(f"with open({path!r}, 'wb') as file: file.write(data)\ndel data")

    def write_files(self, files: Mapping[str, bytes]) -> None:
        """Straight into the flash, where the board's own littlefs would take a second a file."""
        self._written |= files
        try:
            from littlefs import LittleFS, UserContext
        except ImportError:
            return super().write_files(files)
        blocks = self.evaluate("__import__('os').statvfs('/')[2]")
        flash = self.pico.device.mcu.flash[_PICO_FLASH - blocks * _BLOCK : _PICO_FLASH]
        image = UserContext(buffer=bytearray(flash))
        system = LittleFS(
            image,
            mount=False,
            block_size=_BLOCK,
            block_count=blocks,
            read_size=32,
            prog_size=256,
            cache_size=1024,
        )
        system.mount()
        for path, data in files.items():
            with system.open(path, "wb") as file:
                file.write(data)
        system.unmount()
        flash[:] = image.buffer
        self.execute(_MOUNT_AGAIN)

    @contextmanager
    def mirrored(self, folder: str) -> Iterator[None]:
        """Meanwhile the files written to that folder are read from flash that the Pico lacks.

        An import looks a file up four times, and in littlefs that is slow to emulate.
        """
        at, places = _PICO_FLASH, {}
        for path, data in self._written.items():
            if path.startswith(f"{folder}/"):
                self.pico.device.mcu.flash[at : at + len(data)] = data
                places[path.removeprefix(folder)] = _FLASH + at, len(data)
                at += len(data)
        self.execute(f"places = {places}{_MIRROR}vfs.mount(Mirror(), '/{folder}')")
        yield
        self.execute(f"vfs.umount('/{folder}')\ndel places, Mirror, MirroredFile")


@contextmanager
def connect_emulator(image: PathLike | None = None) -> Iterator[Link]:
    yield EmulatorLink(Pico(image))
