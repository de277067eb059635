"""The parts, with their pins as the modules label them. No KiCad library is read."""

from dataclasses import dataclass

from stethokit.board.pins import PICO_HEADER as PICO_HEADER

from .eda import SKIDL, Circuit, Part, Pin

IN, OUT, TRISTATE = Pin.types.INPUT, Pin.types.OUTPUT, Pin.types.TRISTATE
BOTH, PASSIVE = Pin.types.BIDIR, Pin.types.PASSIVE
POWER_IN, POWER_OUT = Pin.types.PWRIN, Pin.types.PWROUT

PICO_LED = 25
PICO_POWER = {"GND": POWER_IN, "VSYS": POWER_IN, "3V3": POWER_OUT, "VBUS": POWER_OUT}


@dataclass(frozen=True)
class Kind:
    name: str
    description: str
    footprint: str  # in KiCad's standard libraries
    dollars: float  # an estimate, for one
    pins: list[tuple[str, int]]  # name and electrical type, from pin 1
    supply: tuple[str, float, float] | None = None  # a pin, and the volts that it accepts

    def place(self, circuit: Circuit, ref: str, section: str) -> Part:
        pins = [
            Pin(num=str(n), name=name, func=func) for n, (name, func) in enumerate(self.pins, 1)
        ]
        # The tag seeds the part's identifier in the netlist, which would otherwise be random.
        part = Part(name=self.name, tool=SKIDL, circuit=circuit, ref=ref, tag=ref, pins=pins)
        part.value, part.description, part.footprint = self.name, self.description, self.footprint
        part.kind, part.section = self, section
        return part


def socket(count: int, lie: str) -> str:
    return f"Connector_PinSocket_2.54mm:PinSocket_1x{count:02}_P2.54mm_{lie}"


def jst_xh(count: int) -> str:
    return f"Connector_JST:JST_XH_B{count}B-XH-A_1x{count:02}_P2.50mm_Vertical"


PICO = Kind(
    "Raspberry Pi Pico",
    "With headers. A Pico 2 has the same pins.",
    "Module:RaspberryPi_Pico_Common_THT",
    5.00,
    [(name, PICO_POWER.get(name, BOTH)) for name in PICO_HEADER],
    ("VSYS", 1.8, 5.5),
)
MICROPHONE = Kind(
    "INMP441",
    "I2S microphone on a round module, about 14 mm across.",
    jst_xh(6),
    2.50,
    [("SCK", IN), ("WS", IN), ("L/R", IN), ("SD", TRISTATE), ("VDD", POWER_IN), ("GND", POWER_IN)],
    ("VDD", 1.8, 3.3),
)
DISPLAY = Kind(
    "SSD1306",
    "0.96 inch 128x64 OLED module for I2C (four pins), with its own pull-ups.",
    socket(4, "Vertical"),
    2.50,
    [("GND", POWER_IN), ("VCC", POWER_IN), ("SCL", IN), ("SDA", BOTH)],
    ("VCC", 3.0, 3.3),  # some modules pull SDA and SCL up to VCC, so no more than a GPIO takes
)
DAC = Kind(
    "PCM5102A",
    "I2S DAC module with a 3.5 mm line output.",
    socket(6, "Horizontal"),
    3.00,
    [("SCK", IN), ("BCK", IN), ("DIN", IN), ("LCK", IN), ("GND", POWER_IN), ("VIN", POWER_IN)],
    ("VIN", 3.3, 5.0),
)
PULL_DOWN = Kind(
    "100k",
    "Resistor. Holds SD low while the microphone lets go of it.",
    "Resistor_THT:R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal",
    0.05,
    [("1", PASSIVE), ("2", PASSIVE)],
)
BUTTON = Kind(
    "Button",
    "6 x 6 mm push button, 5 mm high, normally open.",
    "Button_Switch_THT:SW_PUSH_6mm",
    0.15,
    [("1", PASSIVE), ("2", PASSIVE)],
)
BATTERY = Kind(
    "3 x AA",
    "Open, flat holder with wires, and three alkaline or NiMH cells.",
    jst_xh(2),
    2.50,
    [("+", POWER_OUT), ("-", POWER_OUT)],
)
BATTERY_VOLTS = (3.0, 4.8)  # flat, and fresh
FUSE = Kind(
    "0.5 A",
    "Resettable fuse, such as a Bourns MF-RHT050. Limits a short across the cells.",
    "Fuse:Fuse_Bourns_MF-RHT050",
    0.25,
    [("1", PASSIVE), ("2", PASSIVE)],
)
SWITCH = Kind(
    "Switch",
    "Any slide switch, as it carries 50 µA. The carrier board takes a C&K OS102011MA1QN1 (0.1 A).",
    "Button_Switch_THT:SW_CuK_OS102011MA1QN1_SPDT_Angled",
    0.35,
    [("1", PASSIVE), ("2", PASSIVE)],
)
DIODE = Kind(
    "1N5817",
    "Schottky diode. Stops USB from charging the cells.",
    "Diode_THT:D_DO-41_SOD81_P10.16mm_Horizontal",
    0.15,
    [("K", PASSIVE), ("A", PASSIVE)],
)
