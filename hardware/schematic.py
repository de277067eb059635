"""The schematic. Only the places are chosen here; pins, numbers and nets come from the circuit."""

from . import parts, symbols
from .eda import Circuit, Part, Pin
from .lookup import find, gpio, net_name, pico_pins
from .svg import GREY, Point, Sheet
from .symbols import LENGTH, WIRE

LEFT, RIGHT = -1, 1
CENTRE, HALF_WIDTH, TOP, BOTTOM = 550, 100, 130, 600  # the Pico
MODULE_GAP, MODULE_WIDTH, PITCH, STUB = 190, 140, 30, 30
BODY = "#fffbe0"


def schematic(circuit: Circuit) -> str:
    sheet = Sheet(1100, 740, "stethokit reference stethoscope: schematic")
    draw_pico(sheet, find(circuit, parts.PICO))
    draw_power(sheet, circuit, 170)
    draw_switch(sheet, find(circuit, parts.SWITCH), 260)
    draw_module(sheet, find(circuit, parts.DISPLAY), LEFT, 390, "display, optional")
    draw_button(sheet, find(circuit, parts.BUTTON), 560)
    draw_module(sheet, find(circuit, parts.DAC), RIGHT, 490, "line output, optional")
    microphone = find(circuit, parts.MICROPHONE)
    x, y = draw_module(sheet, microphone, RIGHT, 200, "microphone")["SD"]
    draw_pull_down(sheet, find(circuit, parts.PULL_DOWN), (x - 30, y))
    note = "Numbers are the Pico's physical pins; those not shown stay open. The LED is the Pico's"
    note += f" own, on GP{parts.PICO_LED}. Not built or tested on physical hardware."
    sheet.text((24, 715), note, colour=GREY)
    return str(sheet)


def draw_pico(sheet: Sheet, pico: Part) -> None:
    sheet.box((CENTRE - HALF_WIDTH, TOP), (2 * HALF_WIDTH, BOTTOM - TOP), BODY)
    sheet.text((CENTRE, 315), pico.ref, "middle", size=15, bold=True)
    sheet.text((CENTRE, 335), pico.name, "middle", size=15)

    supply, end = pico["3V3"], (CENTRE, TOP - STUB)
    sheet.line((CENTRE, TOP), end)
    sheet.text((CENTRE, TOP + 14), supply.name, "middle")
    sheet.text((CENTRE + 6, TOP - 12), supply.num, size=12)
    sheet.terminal(end, supply)
    symbols.rail(sheet, end, supply)

    grounds, y = list(pico["GND"]), BOTTOM + STUB
    xs = [CENTRE + 13 * (2 * index + 1 - len(grounds)) for index in range(len(grounds))]
    sheet.text((CENTRE, BOTTOM - 14), "GND", "middle")
    for x, pin in zip(xs, grounds, strict=True):
        sheet.line((x, BOTTOM), (x, y))
        sheet.text((x + 4, BOTTOM + 13), pin.num, size=12)
        sheet.terminal((x, y), pin, 3, WIRE)
    sheet.wire((xs[0], y), (xs[-1], y), colour=WIRE)
    symbols.rail(sheet, (CENTRE, y), grounds[0])


def draw_pin(sheet: Sheet, pin: Pin, edge: Point, outward: int) -> Point:
    """Gives the point that a wire starts from."""
    x, y = edge
    end = (x + outward * STUB, y)
    sheet.line(edge, end)
    sheet.text((x - outward * 8, y), pin.name, "end" if outward == RIGHT else "start")
    if pin.part.kind is parts.PICO:  # modules are labelled, not numbered
        sheet.text((x + outward * STUB // 2, y - 10), pin.num, "middle", size=12)
    sheet.terminal(end, pin)
    return end


def wire_to_pico(sheet: Sheet, pin: Pin, at: Point, side: int) -> None:
    for target in pico_pins(pin):
        x, y = draw_pin(sheet, target, (CENTRE + side * HALF_WIDTH, at[1]), side)
        sheet.wire(at, (x, y), colour=WIRE)
        anchor = "start" if side == RIGHT else "end"
        sheet.text((x + side * 8, y - 10), str(net_name(pin)), anchor, size=12, colour=WIRE)


def draw_module(sheet: Sheet, part: Part, side: int, top: int, role: str) -> dict[str, Point]:
    """Signals face the Pico and rails face away. Gives the ends of the signal pins."""
    signals = [pin for pin in part.pins if gpio(pin) is not None]
    signals.sort(key=lambda pin: int(pico_pins(pin)[0].num))
    rails = [pin for pin in part.pins if gpio(pin) is None]
    rails.sort(key=lambda pin: (net_name(pin) == "GND", pin.name == "GND"))
    near = CENTRE + side * (HALF_WIDTH + MODULE_GAP)
    far, middle = near + side * MODULE_WIDTH, near + side * MODULE_WIDTH // 2
    height = PITCH * (max(len(signals), len(rails)) - 1) + 40
    sheet.box((min(near, far), top - 20), (MODULE_WIDTH, height), BODY)
    sheet.text((middle, top - 52), f"{part.ref}: {part.name}", "middle", size=15, bold=True)
    sheet.text((middle, top - 33), role, "middle", colour=GREY)

    ends = {}
    for row, pin in enumerate(signals):
        ends[pin.name] = draw_pin(sheet, pin, (near, top + row * PITCH), -side)
        wire_to_pico(sheet, pin, ends[pin.name], side)
    for row, pin in enumerate(rails):
        x, y = draw_pin(sheet, pin, (far, top + row * PITCH), side)
        bend = (x + side * (10 + 35 * (len(rails) - 1 - row) * (net_name(pin) == "GND")), y)
        sheet.wire((x, y), bend, colour=WIRE)
        symbols.rail(sheet, bend, pin)
    return ends


def draw_pull_down(sheet: Sheet, resistor: Part, tap: Point) -> None:
    x, y = tap
    sheet.circle(tap, 4, WIRE)
    sheet.wire(tap, (x, y + 15), colour=WIRE)
    symbols.resistor(sheet, (x, y + 15), resistor)
    symbols.rail(sheet, (x, y + 15 + LENGTH), resistor[2])


def draw_button(sheet: Sheet, button: Part, y: int) -> None:
    symbols.button(sheet, (200, y), button)
    wire_to_pico(sheet, button[1], (200 + LENGTH, y), LEFT)
    sheet.wire((200, y), (160, y), colour=WIRE)
    symbols.rail(sheet, (160, y), button[2])


def draw_power(sheet: Sheet, circuit: Circuit, y: int) -> None:
    battery, diode = find(circuit, parts.BATTERY), find(circuit, parts.DIODE)
    symbols.battery(sheet, (90, y + 15), battery)
    symbols.rail(sheet, (90, y + 15 + LENGTH), battery["-"])
    sheet.wire((90, y + 15), (90, y), (120, y), colour=WIRE)
    symbols.fuse(sheet, (120, y), find(circuit, parts.FUSE))
    sheet.wire((120 + LENGTH, y), (240, y), colour=WIRE)
    symbols.schottky(sheet, (240, y), diode)
    wire_to_pico(sheet, diode["K"], (240 + LENGTH, y), LEFT)


def draw_switch(sheet: Sheet, switch: Part, y: int) -> None:
    symbols.switch(sheet, (240, y), switch)
    sheet.text((240 + LENGTH // 2, y + 36), "closed for off", "middle", size=12, colour=GREY)
    wire_to_pico(sheet, switch[2], (240 + LENGTH, y), LEFT)
    sheet.wire((240, y), (200, y), colour=WIRE)
    symbols.rail(sheet, (200, y), switch[1])
