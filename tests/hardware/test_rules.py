"""The electrical rules check passes the design, and fails each mistake that it is there for."""

from dataclasses import replace

import pytest

from stethokit.board.pins import PICO_PINS

pytest.importorskip("hardware.eda", reason="skidl is not installed")

from hardware.circuit import DesignError, stethoscope
from hardware.generate import generate
from hardware.rules import violations


def rewire(circuit, moves):
    """Moves pins, named like "MK1 SD", to other nets. None leaves a pin open."""
    parts = {part.ref: part for part in circuit.parts}
    nets = {net.name: net for net in circuit.nets}
    for end, net in moves.items():
        ref, name = end.split()
        pin = parts[ref][name]
        pin.disconnect()
        if net:
            nets[net] += pin
    return circuit


def test_the_design_passes(circuit):
    assert violations(circuit) == []


@pytest.mark.parametrize(
    ("moves", "complaint"),
    [
        ({"MK1 WS": None}, "Unconnected pin: INPUT pin 2/WS"),
        ({"U1 GP10": "MIC_SCK"}, "OUTPUT connected to OUTPUT"),
        ({"MK1 SD": "MIC_SCK", "MK1 SCK": "MIC_SD"}, "Pin conflict on net MIC_SCK"),
        ({"U2 DIN": None, "U1 GP12": None, "DS1 VCC": "OUT_SD"}, "No drivers for net OUT_SD"),
        ({"U1 3V3": "GND"}, "POWER-OUT connected to POWER-OUT"),
        ({"MK1 VDD": "VSYS"}, "MK1 VDD takes 1.8-3.3 V, but gets 2.55-5.25 V"),
        ({"DS1 VCC": "GND", "DS1 GND": "3V3"}, "DS1 GND must be grounded"),
        ({"D1 A": "VSYS", "D1 K": "FUSED"}, "cathode to VSYS"),
        ({"D1 A": "VSYS"}, "and the diode"),
        ({"SW2 1": "FUSED", "D1 A": "ENABLE"}, "cannot carry the battery's current"),
        ({"SW2 2": "3V3"}, "cannot carry the battery's current"),
        ({"F1 2": "BATTERY", "D1 A": "BATTERY"}, "through the fuse"),
        ({"MK1 L/R": "3V3"}, "MK1 L/R must be grounded"),
        ({"U2 SCK": "OUT_SCK"}, "U2 SCK must be grounded"),
        ({"R1 2": "3V3"}, "R1 must join the microphone's SD to ground"),
        ({"U2 BCK": "OUT_WS", "U2 LCK": "OUT_SCK"}, "U2 LCK must be on the GPIO after BCK"),
        ({"DS1 SDA": "DISPLAY_SCL", "DS1 SCL": "DISPLAY_SDA"}, "one I2C controller"),
    ],
)
def test_a_wiring_mistake_fails(circuit, moves, complaint):
    assert complaint in "\n".join(violations(rewire(circuit, moves)))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"mic_sd": 23}, "GP23, which is not on the Pico's header"),
        ({"button": PICO_PINS.mic_sck}, "already mic_sck"),
        ({"led": 2}, "the only LED is on GP25"),
        ({"mic_ws": 19}, "MK1 WS must be on the GPIO after SCK"),
        ({"display_scl": 7}, "one I2C controller"),
        ({"mic_sd": 0}, "needs MK1 on one side"),
        ({"button": 9}, "U2 would cover SW1"),
    ],
)
def test_unusable_pins_are_refused_and_nothing_is_written(change, complaint, tmp_path):
    with pytest.raises(DesignError, match=complaint):
        generate(stethoscope(replace(PICO_PINS, **change)), tmp_path)
    assert not list(tmp_path.iterdir())
