"""Windows' list of microphones, as sounddevice gives it."""

from types import SimpleNamespace

import pytest

from stethokit.live import devices
from stethokit.live.devices import find_device, input_devices

ARRAY, USB = "Microphone Array (Realtek(R) Audio)", "Microphone (USB Audio)"
WINDOWS = {
    "MME": ["Microsoft Sound Mapper - Input", ARRAY[:31], USB],
    "Windows DirectSound": ["Primary Sound Capture Driver", ARRAY, USB],
    "Windows WASAPI": [USB, ARRAY],
    "Windows WDM-KS": ["Stereo Mix (Realtek HD Audio Stereo input)", USB],
}


@pytest.fixture(autouse=True)
def _windows(monkeypatch):
    pairs = [(api, name) for api, names in enumerate(WINDOWS.values()) for name in names]
    common = {"max_input_channels": 2, "default_samplerate": 44100.0}
    library = SimpleNamespace(
        query_devices=lambda: [
            {"index": index, "name": name, "hostapi": api, **common}
            for index, (api, name) in enumerate(pairs)
        ],
        query_hostapis=lambda index: {"name": [*WINDOWS][index]},
        default=SimpleNamespace(device=[1, -1]),
    )
    monkeypatch.setattr(devices, "portaudio", lambda: library)


def test_each_microphone_is_listed_once_by_its_whole_name():
    listed = [(device.number, device.name, device.default) for device in input_devices()]
    assert listed == [(1, ARRAY, True), (2, USB, False)]


@pytest.mark.parametrize(
    ("wanted", "number"),
    [(None, 1), ("usb", 2), (USB, 2), (ARRAY, 1), (ARRAY[:31], 1), ("6", 6), ("stereo mix", 8)],
)
def test_a_name_is_not_ambiguous_and_every_number_still_works(wanted, number):
    assert find_device(wanted).number == number


def test_two_microphones_that_match_are_both_named():
    with pytest.raises(
        ValueError, match=r"several .* from 1 \(.*\), 2 \(Microphone \(USB Audio\)\)$"
    ):
        find_device("microphone")
