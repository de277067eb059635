"""The wiring picture: the Pico from above, and each module beside the pins that it is wired to."""

from itertools import combinations

from . import parts
from .circuit import DesignError
from .eda import Circuit, Part, Pin
from .lookup import find, gpio, net_name, pico_pins
from .svg import GREY, INK, WHITE, Point, Sheet

LEFT, RIGHT = -1, 1
CENTRE, TOP, PITCH = 600, 130, 32
# Distances from the centre line: the Pico's pads, a module's two columns of pads, the 3V3 wire.
HEADER, NEAR, FAR, SUPPLY = 115, 290, 510, 560
RED, ORANGE, GOLD, BOARD = "#d32f2f", "#e65100", "#e8c252", "#1f6b3a"
SIGNALS = ("#1e88e5", "#9c27b0", "#00a08a")
MODULES = (
    (parts.MICROPHONE, "microphone", "#37474f"),
    (parts.DISPLAY, "display, optional", "#17468f"),
    (parts.DAC, "line output, optional", "#5b2a86"),
    (parts.BUTTON, "use diagonal legs", "#616161"),
)


def wiring(circuit: Circuit) -> str:
    sheet = Sheet(1200, 880, "stethokit reference stethoscope: wiring")
    pico = find(circuit, parts.PICO)
    draw_board(sheet)
    wired = [*draw_battery(sheet, circuit), draw_switch(sheet, circuit), pad(pico["3V3"])]
    layouts = {kind.name: Layout(find(circuit, kind)) for kind, _, _ in MODULES}
    check_room(list(layouts.values()), pico)
    for kind, role, colour in MODULES:
        draw_module(sheet, layouts[kind.name], role, colour)
    draw_supply(sheet, pico["3V3"], list(layouts.values()))
    draw_pull_down(sheet, find(circuit, parts.PULL_DOWN), layouts[parts.MICROPHONE.name])
    for layout in layouts.values():
        draw_pads(sheet, layout)
        wired += [pad(to) for _, to in layout.wires]
    draw_header(sheet, pico, wired)
    notes = (
        "Go by the labels on your modules: the order of their pins is not as drawn, and varies by"
        " seller. Wires join only at dots.",
        "The Pico is seen from above; its GND pins are joined on the board. "
        "Not built or tested on physical hardware.",
    )
    for row, note in enumerate(notes):
        sheet.text((24, 838 + 20 * row), note, colour=GREY)
    return str(sheet)


def side_of(pin: Pin) -> int:
    return LEFT if int(pin.num) <= 20 else RIGHT


def pad(pin: Pin) -> Point:
    """Where one of the Pico's pins is."""
    row = int(pin.num) - 1 if side_of(pin) == LEFT else 40 - int(pin.num)
    return CENTRE + side_of(pin) * HEADER, TOP + row * PITCH


class Layout:
    """Puts each pad of a module level with the Pico's pin, so that its wire is straight."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.wires = [(pin, to) for pin in part.pins if (to := gpio(pin)) is not None]
        sides = {side_of(to) for _, to in self.wires}
        if len(sides) != 1:
            raise DesignError(f"the wiring picture needs {part.ref} on one side of the Pico")
        self.side = sides.pop()
        self.near, self.far = CENTRE + self.side * NEAR, CENTRE + self.side * FAR

        grounded = [pin for pin in part.pins if net_name(pin) == "GND"]
        ground, *self.straps = sorted(grounded, key=lambda pin: pin.name != "GND")
        nearest = min(
            (to for to in pico_pins(ground) if side_of(to) == self.side),
            key=lambda to: sum(abs(pad(to)[1] - pad(other)[1]) for _, other in self.wires),
        )
        self.wires.append((ground, nearest))
        self.ground_y = pad(nearest)[1]

        self.pads = {pin.name: (self.near, pad(to)[1]) for pin, to in self.wires}
        self.top = min(y for _, y in self.pads.values())
        self.bottom = max(y for _, y in self.pads.values())
        for pin in self.straps:
            self.top -= PITCH
            self.pads[pin.name] = (self.near, self.top)
        self.supplied = [pin for pin in part.pins if net_name(pin) == "3V3"]
        self.pads |= {pin.name: (self.far, self.top) for pin in self.supplied}


def check_room(layouts: list[Layout], pico: Part) -> None:
    spans = [(layout.part.ref, layout.side, layout.top, layout.bottom) for layout in layouts]
    spans.append(("the power wires", RIGHT, TOP, pad(pico["3V3"])[1]))
    for (a, a_side, a_top, a_bottom), (b, b_side, b_top, b_bottom) in combinations(spans, 2):
        if a_side == b_side and a_top <= b_bottom and b_top <= a_bottom:
            raise DesignError(f"{a} would cover {b} in the wiring picture")


def wire(sheet: Sheet, colour: str, *points: Point) -> None:
    sheet.wire(*points, colour=colour, width=4)


def draw_board(sheet: Sheet) -> None:
    sheet.box((CENTRE - HEADER - 18, TOP - 30), (2 * HEADER + 36, 19 * PITCH + 60), BOARD, INK, 8)
    sheet.box((CENTRE - 36, TOP - 44), (72, 56), "#cfd4d8", INK, 4)
    sheet.text((CENTRE, TOP - 16), "USB", "middle", bold=True)
    sheet.box((CENTRE - 36, TOP + 9 * PITCH - 20), (72, 72), INK, INK, 3)


def draw_header(sheet: Sheet, pico: Part, wired: list[Point]) -> None:
    for row, words in enumerate((pico.ref, "Pico")):
        at = (CENTRE, TOP + 9 * PITCH + 6 + 20 * row)
        sheet.text(at, words, "middle", size=15, colour=WHITE, bold=True)
    for pin in pico.pins:
        (x, y), side, used = pad(pin), side_of(pin), pad(pin) in wired
        sheet.terminal((x, y), pin, 12, GOLD if used else "#a9c4b1")
        sheet.text((x, y), pin.num, "middle", size=12, bold=used)
        anchor, colour = "start" if side == LEFT else "end", WHITE if used else "#a9c4b1"
        sheet.text((x - side * 18, y), pin.name, anchor, size=12, colour=colour, bold=used)


def draw_module(sheet: Sheet, layout: Layout, role: str, colour: str) -> None:
    part, top, bottom = layout.part, layout.top, layout.bottom
    left, width = min(layout.near, layout.far) - 16, FAR - NEAR + 32
    sheet.box((left, top - 14), (width, bottom - top + 28), colour, INK, 10)
    x, y = left + width // 2 + layout.side * 22, (top + bottom) // 2
    sheet.text((x, y - 4), f"{part.ref}: {part.name}", "middle", size=15, colour=WHITE, bold=True)
    sheet.text((x, y + 15), role, "middle", colour=WHITE)
    for index, (pin, to) in enumerate(layout.wires):
        shade = INK if net_name(pin) == "GND" else SIGNALS[index]
        wire(sheet, shade, layout.pads[pin.name], pad(to))
    for pin in layout.straps:
        start, x = layout.pads[pin.name], layout.near - layout.side * 36
        sheet.line((x, start[1] + 8), (x, layout.ground_y - 8), colour=WHITE, width=10)
        wire(sheet, INK, start, (x, start[1]), (x, layout.ground_y))
        sheet.circle((x, layout.ground_y), 6, INK)


def draw_pads(sheet: Sheet, layout: Layout) -> None:
    for name, (x, y) in layout.pads.items():
        sheet.terminal((x, y), layout.part[name], 7, GOLD)
        inward = layout.side if x == layout.near else -layout.side
        if not name.isdigit():
            anchor = "start" if inward == RIGHT else "end"
            sheet.text((x + inward * 13, y), name, anchor, colour=WHITE, bold=True)


def draw_supply(sheet: Sheet, source: Pin, layouts: list[Layout]) -> None:
    """One wire round the outside, which crosses nothing."""
    taps = [(layout.side, layout.pads[pin.name]) for layout in layouts for pin in layout.supplied]
    start, below = pad(source), TOP + 21 * PITCH
    left, right = CENTRE - SUPPLY, CENTRE + SUPPLY
    end = (left, min((y for side, (_, y) in taps if side == LEFT), default=below))
    wire(sheet, RED, start, (right, start[1]), (right, below), (left, below), end)
    for at in ((right - 30, start[1] + 16), (left + 30, below - 14)):
        sheet.text(at, "3.3 V", "middle", colour=RED, bold=True)
    for side, (x, y) in taps:
        tap = (CENTRE + side * SUPPLY, y)
        wire(sheet, RED, (x, y), tap)
        if tap != end:
            sheet.circle(tap, 6, RED)


def draw_pull_down(sheet: Sheet, resistor: Part, microphone: Layout) -> None:
    x = microphone.near - microphone.side * 100
    data, ground = microphone.pads["SD"][1], microphone.ground_y
    sheet.line((x, data), (x, ground), colour=GREY, width=3)
    sheet.box((x - 6, (data + ground) // 2 - 9), (12, 18), "#e3c48f", INK, 3)
    for pin in resistor.pins:
        sheet.terminal((x, ground if net_name(pin) == "GND" else data), pin, 5, INK)
    label = f"{resistor.ref}: {resistor.name}"
    sheet.text((x, min(data, ground) - 17), label, "middle", bold=True)


def draw_battery(sheet: Sheet, circuit: Circuit) -> list[Point]:
    """Gives the Pico's pads that it uses."""
    battery, fuse, diode = (find(circuit, k) for k in (parts.BATTERY, parts.FUSE, parts.DIODE))
    vsys = pad(pico_pins(diode["K"])[0])
    ground = pad(pico_pins(battery["-"])[-1])
    y, x = vsys[1], CENTRE + 440
    sheet.box((x - 16, y - 22), (160, ground[1] - y + 44), "#37474f", INK, 10)
    label = f"{battery.ref}: {battery.name}"
    sheet.text((x + 82, (y + ground[1]) // 2), label, "middle", size=15, colour=WHITE, bold=True)

    anode, cathode = (CENTRE + 220, y), (CENTRE + 160, y)
    live, fused = (CENTRE + 405, y), (CENTRE + 355, y)
    wire(sheet, ORANGE, (x, y), live)
    wire(sheet, ORANGE, fused, anode)
    wire(sheet, ORANGE, cathode, vsys)
    wire(sheet, INK, (x, ground[1]), ground)

    sheet.line(cathode, anode, colour=GREY, width=3)
    sheet.box((cathode[0] + 10, y - 9), (40, 18), INK, INK, 3)
    sheet.box((cathode[0] + 15, y - 9), (7, 18), "#e0e0e0")
    sheet.line(fused, live, colour=GREY, width=3)
    sheet.box((fused[0] + 12, y - 12), (26, 24), GOLD, INK, 8)
    hints = ((diode, 190, "band to the Pico"), (fuse, 380, "fuse"))
    for part, middle, hint in hints:
        sheet.text((CENTRE + middle, y - 42), f"{part.ref}: {part.name}", "middle", bold=True)
        sheet.text((CENTRE + middle, y - 25), hint, "middle", size=12, colour=GREY)
    ends = ((cathode, diode["K"]), (anode, diode["A"]))
    for at, pin in (*ends, (live, fuse[1]), (fused, fuse[2])):
        sheet.terminal(at, pin, 4, GREY)
    for at, pin, sign in (((x, y), battery["+"], "+"), ((x, ground[1]), battery["-"], "−")):
        sheet.terminal(at, pin, 7, GOLD)
        sheet.text((x + 13, at[1]), sign, size=16, colour=WHITE, bold=True)
    return [vsys, ground]


def draw_switch(sheet: Sheet, circuit: Circuit) -> Point:
    """From its pin to the battery's ground wire. Gives the Pico's pad that it uses."""
    switch = find(circuit, parts.SWITCH)
    enable = pad(pico_pins(switch[2])[0])
    y, ground_y = enable[1], pad(pico_pins(switch[1])[-1])[1]
    pole, throw, tap = (CENTRE + 160, y), (CENTRE + 220, y), (CENTRE + 245, ground_y)
    wire(sheet, SIGNALS[0], enable, pole)
    wire(sheet, INK, throw, (tap[0], y), tap)
    sheet.circle(tap, 6, INK)
    sheet.box((pole[0], y - 11), (60, 22), "#cfd4d8", INK, 3)
    sheet.box((pole[0] + 12, y - 6), (18, 12), INK)
    sheet.terminal(pole, switch[2], 4, GREY)
    sheet.terminal(throw, switch[1], 4, GREY)
    sheet.text((CENTRE + 260, y - 8), f"{switch.ref}: {switch.name}", bold=True)
    sheet.text((CENTRE + 260, y + 9), "closed for off", size=12, colour=GREY)
    return enable
