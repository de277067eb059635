"""The firmware's pins, the circuit, the netlist, the pictures and the guide say the same."""

import os
import re
import subprocess
import sys
from dataclasses import asdict, replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from stethokit.board.pins import PICO_PINS
from support import ROOT

pytest.importorskip("hardware.eda", reason="skidl is not installed")

from hardware.circuit import stethoscope
from hardware.generate import GENERATED, OUTPUTS, generate
from hardware.renders import VIEWS

GUIDE = ROOT / "docs" / "hardware.md"
# The Pico's pinout, stated apart from the circuit's own table.
GROUNDS = [3, 8, 13, 18, 23, 28, 38]
PHYSICAL = dict(enumerate(pin for pin in range(1, 30) if pin not in GROUNDS))
PHYSICAL |= {26: 31, 27: 32, 28: 34}
ENDS = {
    "mic_sck": {"MK1.1"},
    "mic_ws": {"MK1.2"},
    "mic_sd": {"MK1.4", "R1.1"},
    "out_sck": {"U2.2"},
    "out_ws": {"U2.4"},
    "out_sd": {"U2.3"},
    "display_sda": {"DS1.4"},
    "display_scl": {"DS1.3"},
    "button": {"SW1.1"},
}
OTHER_PINS = replace(PICO_PINS, mic_sck=20, mic_ws=21, mic_sd=22, display_sda=2, display_scl=3)


def read_netlist(folder):
    text = (folder / "stethoscope.net").read_text()
    return {
        re.search(r'\(name "(.*?)"', net)[1]: {
            f"{ref}.{pin}" for ref, pin in re.findall(r'\(ref "(\w+)"\)\s+\(pin "(\w+)"', net)
        }
        for net in re.split(r"\(net\s", text)[1:]
    }


def trace(picture):
    """The groups of pins that a picture's wires join, found from their coordinates."""
    links, wires, spots = [], [], set()
    for shape in ElementTree.parse(picture).iter():
        if "data-wire" in shape.attrib:
            wires.append([tuple(map(int, xy.split(","))) for xy in shape.get("points").split()])
            spots |= {wires[-1][0], wires[-1][-1]}
        elif name := shape.get("data-pin") or shape.get("data-rail"):
            spot = (int(shape.get("cx")), int(shape.get("cy")))
            spots.add(spot)
            links.append({name, spot})
    for points in wires:
        for a, b in pairwise(points):
            assert a[0] == b[0] or a[1] == b[1], "a wire slants"
            (left, top), (right, bottom) = sorted((a, b))
            on_it = {(x, y) for x, y in spots if left <= x <= right and top <= y <= bottom}
            links.append({a, b} | on_it)
    links.append({f"U1.{pin}" for pin in GROUNDS})  # joined inside the Pico
    groups = []
    for link in links:
        touching = [group for group in groups if group & link]
        groups = [group for group in groups if not group & link] + [link.union(*touching)]
    pins = ({end for end in group if isinstance(end, str) and "." in end} for group in groups)
    return sorted(sorted(group) for group in pins if len(group) > 1)


@pytest.fixture(scope="module", params=["committed", "other pins"])
def design(request, tmp_path_factory):
    if request.param == "committed":
        return PICO_PINS, GENERATED
    folder = tmp_path_factory.mktemp("design")
    generate(stethoscope(OTHER_PINS), folder)
    return OTHER_PINS, folder


def test_the_netlist_has_the_firmwares_pins(design):
    pins, folder = design
    nets, gpios = read_netlist(folder), asdict(pins)
    assert gpios.pop("led") == 25
    for role, gpio in gpios.items():
        assert nets[role.upper()] == ENDS[role] | {f"U1.{PHYSICAL[gpio]}"}
    assert nets["3V3"] == {"U1.36", "MK1.5", "DS1.2", "U2.6"}
    assert nets["VSYS"] == {"U1.39", "D1.1"}
    assert nets["ENABLE"] == {"U1.37", "SW2.2"}
    assert nets["GND"] >= {f"U1.{pin}" for pin in GROUNDS}


@pytest.mark.parametrize("picture", ["schematic.svg", "wiring.svg"])
def test_a_picture_joins_what_the_netlist_joins(design, picture):
    _, folder = design
    assert trace(folder / picture) == sorted(map(sorted, read_netlist(folder).values()))


def test_the_command_reproduces_the_committed_files_and_leaves_nothing_else(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "HOME": str(tmp_path), "PATH": ""}
    environment.pop("KICAD_PYTHON", None)
    command = [sys.executable, "-B", "-m", "hardware", "-o", "made"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        0,
        "warning: skipped the carrier board, which needs KiCad 6\n"
        "warning: skipped coupler.png, which needs openscad\n"
        "warning: skipped case.png, which needs openscad\n",
    )
    assert {path.name for path in tmp_path.rglob("*")} == {"made", *OUTPUTS}
    for name in OUTPUTS:
        made = (tmp_path / "made" / name).read_text("utf-8")
        assert made == (GENERATED / name).read_text("utf-8"), "run: python -m hardware"
        assert str(ROOT) not in made
        assert not re.search(r"\d+/\d+/\d{4}|\d{4}-\d\d-\d\d\b", made)


def test_the_guide_has_the_circuits_pins(circuit):
    rows = re.findall(r"^\| (\w+) \| (\w+) \| GP(\d+) \| (\d+) \| `(\w+)`", GUIDE.read_text(), re.M)
    parts = {part.name: part for part in circuit.parts}
    assert sorted(row[-1] for row in rows) == sorted(ENDS)
    for part, pin, gpio, physical, role in rows:
        assert parts[part][pin].net.name == role.upper()
        assert (int(gpio), int(physical)) == (getattr(PICO_PINS, role), PHYSICAL[int(gpio)])


def test_the_guide_has_the_parts_lists_totals():
    totals = re.findall(r"\*\*([\d.]+)\*\*", (GENERATED / "parts.md").read_text())
    quoted = re.search(r"estimated (\d+) dollars.*?(\d+).*?(\d+)", GUIDE.read_text(), re.S)
    assert [round(float(total)) for total in totals[-3:]] == list(map(int, quoted.groups()))


def test_the_guide_has_the_printed_parts_defaults():
    quoted = re.findall(r"^\| `(\w+)` \| ([\d.]+|true) \|", GUIDE.read_text(), re.M)
    sources = "".join((ROOT / "hardware" / f"{name}.scad").read_text() for name in VIEWS)
    assert quoted
    assert set(quoted) <= set(re.findall(r"^(\w+) = ([\w.]+);", sources, re.M))
