"""What is joined to what. The GPIO numbers come from the firmware's board profile."""

from stethokit.board.pins import PICO_PINS, Pins

from . import parts
from .eda import POWER, Circuit, Net, Pin


class DesignError(Exception):
    """The design cannot be built, or cannot be drawn."""


def stethoscope(pins: Pins = PICO_PINS) -> Circuit:
    circuit = Circuit(no_files=True)
    pico = parts.PICO.place(circuit, "U1", "Core")
    microphone = parts.MICROPHONE.place(circuit, "MK1", "Core")
    pull_down = parts.PULL_DOWN.place(circuit, "R1", "Core")
    button = parts.BUTTON.place(circuit, "SW1", "Core")
    battery = parts.BATTERY.place(circuit, "BT1", "Battery")
    fuse = parts.FUSE.place(circuit, "F1", "Battery")
    switch = parts.SWITCH.place(circuit, "SW2", "Battery")
    diode = parts.DIODE.place(circuit, "D1", "Battery")
    display = parts.DISPLAY.place(circuit, "DS1", "Display")
    dac = parts.DAC.place(circuit, "U2", "Listening")

    def join(name: str, *ends: Pin) -> Net:
        net = Net(name, circuit=circuit)
        net += ends
        return net

    def signal(role: str, direction: int, *ends: Pin) -> None:
        """The GPIO takes the direction that the firmware gives it, for the rules to check."""
        name = f"GP{getattr(pins, role)}"
        if name not in parts.PICO_HEADER:
            raise DesignError(f"{role} is {name}, which is not on the Pico's header")
        if pico[name].is_connected():
            raise DesignError(f"{role} is {name}, which is already {pico[name].net.name.lower()}")
        pico[name].func = direction
        join(role.upper(), pico[name], *ends)

    if pins.led != parts.PICO_LED:
        raise DesignError(f"led is GP{pins.led}, but the only LED is on GP{parts.PICO_LED}")
    signal("mic_sck", parts.OUT, microphone["SCK"])
    signal("mic_ws", parts.OUT, microphone["WS"])
    signal("mic_sd", parts.IN, microphone["SD"], pull_down[1])
    signal("out_sck", parts.OUT, dac["BCK"])
    signal("out_ws", parts.OUT, dac["LCK"])
    signal("out_sd", parts.OUT, dac["DIN"])
    signal("display_sda", parts.BOTH, display["SDA"])
    signal("display_scl", parts.OUT, display["SCL"])
    signal("button", parts.IN, button[1])

    join("BATTERY", battery["+"], fuse[1])
    join("FUSED", fuse[2], diode["A"])
    # The switch is rated far under the fuse, so it is not in the battery's path. Closed, it turns
    # the Pico's regulator off, and carries only the 50 µA of that pin's pull-up.
    join("ENABLE", switch[2], pico["3V3_EN"])
    join("VSYS", diode["K"], pico["VSYS"]).drive = POWER  # through two passive parts
    join("3V3", pico["3V3"], microphone["VDD"], display["VCC"], dac["VIN"])
    ground = join("GND", *pico["GND"], battery["-"], pull_down[2], button[2], switch[1])
    ground += microphone["GND"], display["GND"], dac["GND"]
    ground += microphone["L/R"]  # the left slot, which is the one that the firmware reads
    ground += dac["SCK"]  # without a system clock, the DAC makes its own from BCK

    circuit.NC += [pin for pin in pico.pins if not pin.is_connected()]
    return circuit
