"""The computer's sound inputs, through PortAudio."""

import re
from dataclasses import dataclass, replace
from typing import Any

from ..base.errors import StethoError, UsageError

# Windows offers each microphone through each of these. The first is PortAudio's default.
_WINDOWS_SYSTEMS = ("MME", "Windows DirectSound", "Windows WASAPI", "Windows WDM-KS", "ASIO")
_UNCUT = ("Windows DirectSound", "Windows WASAPI")  # which give MME's names in full
_MAPPER = re.compile("Microsoft Sound ?Mapper", re.IGNORECASE)  # MME's alias of the default
_MME_NAME = 31  # characters, after which MME cuts a name off


@dataclass(frozen=True)
class Device:
    number: int
    name: str
    system: str  # such as ALSA, Core Audio or WASAPI
    rate: int
    default: bool


def portaudio() -> Any:
    """The module sounddevice, which looks for PortAudio and for devices when it is imported."""
    try:
        import sounddevice
    except ImportError:
        raise StethoError("a microphone needs sounddevice: pip install sounddevice") from None
    except OSError:
        raise StethoError(
            "a microphone needs the PortAudio library; install libportaudio2 (Debian, Ubuntu) or "
            "portaudio (Fedora, Arch, Homebrew)"
        ) from None
    except Exception as error:  # its own PortAudioError, which a failed import does not leave us
        raise StethoError(f"the sound system does not start ({error})") from None
    return sounddevice


def input_devices() -> list[Device]:
    """Each microphone once. There is at least one."""
    devices = _all_inputs()
    listed = [d for d in _of_one_system(devices) if d.default or not _MAPPER.match(d.name)]
    return [replace(device, name=_whole_name(device, devices)) for device in listed or devices]


def _of_one_system(devices: list[Device]) -> list[Device]:
    for system in _WINDOWS_SYSTEMS:
        if same := [device for device in devices if device.system == system]:
            return same
    return devices


def _whole_name(device: Device, devices: list[Device]) -> str:
    if device.system != "MME" or len(device.name) < _MME_NAME:
        return device.name
    longer = {d.name for d in devices if d.name.startswith(device.name) and d.system in _UNCUT}
    return longer.pop() if len(longer) == 1 else device.name


def _all_inputs() -> list[Device]:
    library = portaudio()
    devices = [
        Device(
            found["index"],
            found["name"],
            library.query_hostapis(found["hostapi"])["name"],
            round(found["default_samplerate"]),
            found["index"] == library.default.device[0],
        )
        for found in library.query_devices()
        if found["max_input_channels"] > 0
    ]
    if not devices:
        raise StethoError("no microphone found; plug one in, or use a flashed board with --port")
    return devices


def find_device(wanted: str | None = None) -> Device:
    """By its number, its name, or a part of its name. Without one, the system's default.

    On Windows, a number or a name that only another sound system has reaches that one.
    """
    devices = input_devices()
    if wanted is None:
        return next((device for device in devices if device.default), devices[0])
    found = _matching(wanted, devices)
    if not found and devices[0].system in _WINDOWS_SYSTEMS:
        found = _of_one_system(_matching(wanted, _all_inputs()))
    if len(found) == 1:
        return found[0]
    problem = f"several microphones match {wanted!r}" if found else f"no microphone {wanted!r}"
    choices = ", ".join(f"{device.number} ({device.name})" for device in found or devices)
    raise UsageError(f"{problem}; choose from {choices}")


def _matching(wanted: str, devices: list[Device]) -> list[Device]:
    text = wanted.strip().casefold()
    if text.isdecimal():
        return [device for device in devices if str(device.number) == text]
    exact = [device for device in devices if device.name.casefold() == text]
    return exact or [device for device in devices if text in device.name.casefold()]
