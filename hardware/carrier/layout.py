"""Where everything goes, in millimetres from the board's top left corner.

The board and its case are both made from these figures. What is joined comes from the circuit.
"""

from typing import NamedTuple

from .geometry import Box, Line, Point, arc, turned


class Place(NamedTuple):
    at: Point  # of pin 1
    degrees: int  # anticlockwise
    reference_at: Point

    def point(self, local: Point) -> Point:
        x, y = turned(local, self.degrees)
        return round(self.at[0] + x, 4), round(self.at[1] + y, 4)

    def box(self, local: Box) -> Box:
        xs, ys = zip(*map(self.point, local.outline()), strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys), local.floor, local.ceiling)


class Track(NamedTuple):
    net: str
    width: float
    path: list[str | Point]  # a pad such as "U1.6", or a corner
    layer: str = "F.Cu"


class Text(NamedTuple):
    words: str
    at: Point
    size: float = 1.0
    align: str = "centre"
    degrees: int = 0
    layer: str = "F.SilkS"


REVISION = "B"
WIDTH, LENGTH, THICKNESS, CORNER = 74.0, 70.0, 1.6, 3.0
LEADS = 3.0  # how far trimmed leads and the cable tie may reach below the board
SCREWS = [(x, y) for x in (4, WIDTH - 4) for y in (4, LENGTH - 4)]
SCREW_DRILL, POST_DIAMETER = 3.2, 7.0  # no copper lies under the case's posts
TIE_HOLES, TIE_DRILL = [(41.39, 66.0), (50.39, 66.0)], 3.0  # for the microphone cable's tie
MICROPHONE_CABLE = Box(43.39, 63, 48.39, LENGTH + 20, 0, 4)
BATTERY_WIRES = Box(WIDTH - 3, 30, WIDTH, 37, -THICKNESS - LEADS, 10)  # through a notch

OUTLINE: Line = [
    *arc((WIDTH - CORNER, CORNER), CORNER, 0, 90),
    *arc((CORNER, CORNER), CORNER, 90, 180),
    *arc((CORNER, LENGTH - CORNER), CORNER, 180, 270),
    *arc((WIDTH - CORNER, LENGTH - CORNER), CORNER, 270, 360),
    (WIDTH, BATTERY_WIRES.bottom + 1),
    *arc((BATTERY_WIRES.left + 1, BATTERY_WIRES.bottom), 1, 180, 270)[::-1],
    *arc((BATTERY_WIRES.left + 1, BATTERY_WIRES.top), 1, 90, 180)[::-1],
    (WIDTH, BATTERY_WIRES.top - 1),
]

PLACES = {
    "U1": Place((37, 2.4), 0, (45.89, 26.5)),
    "DS1": Place((14.19, 10.5), 0, (18, 22.5)),
    "U2": Place((10.03, 43), 0, (4.5, 58.6)),
    "SW1": Place((14.75, 60.25), 0, (25.3, 62.5)),
    "MK1": Place((52.14, 60), 180, (34.4, 58.6)),
    "R1": Place((60, 45.58), 0, (63, 48.3)),
    "D1": Place((61, 4.94), 270, (64.4, 9.4)),
    "SW2": Place((WIDTH - 2.2, 19), 90, (66.4, 18.7)),
    "F1": Place((61.5, 25), 0, (60.9, 22.6)),
    "BT1": Place((61.5, 32), 0, (68.7, 32.4)),
}

SIGNAL, SUPPLY, BATTERY = 0.35, 0.6, 1.0  # widths
# No track passes between two pins, where a slip of the iron would find it. None lies under
# the switch's metal frame.
TRACKS = [
    Track("BATTERY", BATTERY, ["BT1.+", "F1.1"]),
    Track("FUSED", BATTERY, ["F1.2", (66.6, 20.7), "D1.A"], "B.Cu"),
    Track("ENABLE", SIGNAL, ["SW2.2", (68.5, 17), (61.52, 10.02), "U1.3V3_EN"], "B.Cu"),
    Track("VSYS", BATTERY, ["D1.K", "U1.VSYS"]),
    Track("3V3", SUPPLY, ["U1.3V3", (44.14, 12.56), (42.14, 14.56), (42.14, 53.5), "MK1.VDD"]),
    Track("3V3", SUPPLY, [(42.14, 53.5), (30, 53.5), (27.8, 55.7), "U2.VIN"]),
    Track("3V3", SUPPLY, ["U2.VIN", (8, 55.7), (6.5, 54.2), (6.5, 16), (9.46, 13.04),
                          (14.19, 13.04), "DS1.VCC"]),
    Track("DISPLAY_SDA", SIGNAL, ["U1.GP4", (23.87, 15.1), (21.81, 13.04), "DS1.SDA"]),
    Track("DISPLAY_SCL", SIGNAL, ["U1.GP5", (21.5, 17.64), (19.27, 15.41), (19.27, 13.04),
                                  "DS1.SCL"]),
    Track("OUT_SCK", SIGNAL, ["U1.GP10", (32, 35.42), (21.88, 45.54), "U2.BCK"]),
    Track("OUT_WS", SIGNAL, ["U1.GP11", (34.5, 37.96), (21.84, 50.62), "U2.LCK"]),
    Track("OUT_SD", SIGNAL, ["U1.GP12", (28.5, 40.5), (20.92, 48.08), "U2.DIN"], "B.Cu"),
    Track("BUTTON", SIGNAL, ["U1.GP15", (30.84, 50.66), (21.25, 60.25), "SW1.1"], "B.Cu"),
    Track("MIC_SCK", SIGNAL, ["U1.GP16", (52.14, 53.3), "MK1.SCK"]),
    Track("MIC_WS", SIGNAL, ["U1.GP17", (51.64, 48.12), (49.64, 50.12), "MK1.WS"]),
    Track("MIC_SD", SIGNAL, ["R1.1", (57.46, 43.04), "U1.GP18", (46.64, 43.04), (44.64, 45.04),
                             "MK1.SD"]),
]  # fmt: skip
VIA_DIAMETER, VIA_DRILL = 0.9, 0.4
# Ground is poured on both sides. These join the two pours where no ground pin is near.
VIAS = [
    (11, 4), (30, 4), (3, 14), (3, 36), (12, 41), (25, 38), (29, 20), (45, 7), (46, 21), (46, 38),
    (32, 47), (18, 53), (30, 67), (11, 67), (61, 67), (71, 50), (68, 13), (70, 43),
]  # fmt: skip

TEXTS = [
    Text("USB", (45.6, 2.4), 1.5),
    Text("PICO", (45.89, 29), 1.5),
    Text("DISPLAY", (18, 25), 1.5),
    Text("Fit ONE socket, in the row", (18, 28.5)),
    Text("whose labels match the", (18, 30.5)),
    Text("module's own.", (18, 32.5)),
    Text("PCM5102A", (5, 49.35), degrees=90),
    Text("MIC", (34.4, 60.6), 1.2),
    Text("cable tie", (45.89, 68.6)),
    Text("100k", (66.8, 48.3)),
    Text("band", (61, 2.4)),
    Text("1N5817", (63.2, 11.4), align="left"),
    Text("ON", (71.6, 10.2)),
    Text("OFF", (71.6, 23.8)),
    Text("0.5A", (64.4, 22.6)),
    Text("3 AA, no lithium", (65.0, 40.2)),
    Text("stethokit", (64.8, 53), 1.6),
    Text(f"carrier {REVISION}", (64.8, 55.6)),
    Text("Not a medical", (64.8, 58.4)),
    Text("device", (64.8, 60.1)),
    Text("On a person: battery", (18, 30.4), 1.2, layer="B.SilkS"),
    Text("only, USB unplugged.", (18, 32.6), 1.2, layer="B.SilkS"),
    Text("Parts go on the other side.", (18, 24), 1.2, layer="B.SilkS"),
    Text(f"Trim leads to {LEADS - 1:g} mm.", (18, 26.2), 1.2, layer="B.SilkS"),
]
