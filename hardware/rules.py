"""The electrical rules check: SKiDL's, and what the datasheets and MicroPython add to it."""

from collections.abc import Iterator

from . import parts
from .eda import Circuit, Pin, complaints
from .lookup import find, gpio, joined, net_name

DIODE_DROP = 0.45  # volts, at most
USB_VOLTS = 5.25  # at most


def violations(circuit: Circuit) -> list[str]:
    """Empty if the circuit passes. A warning counts as much as an error."""
    with complaints() as found:
        circuit.ERC()  # open pins, undriven nets, and outputs that fight
    for rule in (supplies, battery_path, power_switch, straps, buses):
        found += rule(circuit)
    return found


def supplies(circuit: Circuit) -> Iterator[str]:
    flat, fresh = parts.BATTERY_VOLTS
    rails = {
        "3V3": (3.3, 3.3),
        "VSYS": (flat - DIODE_DROP, USB_VOLTS),
        "BATTERY": (flat, fresh),
        "FUSED": (flat, fresh),
    }
    for part in circuit.parts:
        if part.kind.supply:
            name, least, most = part.kind.supply
            low, high = rails.get(net_name(part[name]) or "", (0.0, 0.0))
            if low < least or high > most:
                yield f"{part.ref} {name} takes {least:g}-{most:g} V, but gets {low:g}-{high:g} V"


def battery_path(circuit: Circuit) -> Iterator[str]:
    kinds = (parts.BATTERY, parts.FUSE, parts.DIODE, parts.PICO)
    battery, fuse, diode, pico = (find(circuit, kind) for kind in kinds)
    steps = [(battery["+"], fuse[1]), (fuse[2], diode["A"]), (diode["K"], pico["VSYS"])]
    if not all(joined(a, b) for a, b in steps) or len({net_name(a) for a, _ in steps}) < len(steps):
        yield "the battery must reach VSYS through the fuse and the diode, cathode to VSYS"


def power_switch(circuit: Circuit) -> Iterator[str]:
    """It is rated 0.1 A, so the 0.5 A fuse would not protect it in the battery's path."""
    switch, enable = find(circuit, parts.SWITCH), find(circuit, parts.PICO)["3V3_EN"]
    is_alone = joined(switch[2], enable) and len(enable.net.pins) == 2
    if not is_alone or net_name(switch[1]) != "GND":
        yield f"{switch.ref} must only join 3V3_EN to ground: it cannot carry the battery's current"


def straps(circuit: Circuit) -> Iterator[str]:
    microphone, resistor = find(circuit, parts.MICROPHONE), find(circuit, parts.PULL_DOWN)
    grounded = [microphone["L/R"], find(circuit, parts.DAC)["SCK"], find(circuit, parts.BUTTON)[2]]
    grounded += [pin for part in circuit.parts for pin in part.pins if pin.name in ("GND", "-")]
    for pin in grounded:
        if net_name(pin) != "GND":
            yield f"{pin.part.ref} {pin.name} must be grounded"
    if {net_name(pin) for pin in resistor.pins} != {net_name(microphone["SD"]), "GND"}:
        yield f"{resistor.ref} must join the microphone's SD to ground"


def buses(circuit: Circuit) -> Iterator[str]:
    for kind, clock, word in ((parts.MICROPHONE, "SCK", "WS"), (parts.DAC, "BCK", "LCK")):
        part = find(circuit, kind)
        first, second = gpio_number(part[clock]), gpio_number(part[word])
        if first is None or second != first + 1:
            yield f"{part.ref} {word} must be on the GPIO after {clock}, as machine.I2S requires"
    display = find(circuit, parts.DISPLAY)
    sda, scl = gpio_number(display["SDA"]), gpio_number(display["SCL"])
    # The RP2040's GPIOs repeat in fours: SDA and SCL of I2C0, then SDA and SCL of I2C1.
    if sda is None or scl is None or (sda % 4, scl % 4) not in ((0, 1), (2, 3)):
        yield f"{display.ref} must be on the SDA and SCL pins of one I2C controller"


def gpio_number(pin: Pin) -> int | None:
    found = gpio(pin)
    return None if found is None else int(found.name.removeprefix("GP"))
