"""The coupler renders as closed, printable solids that fit each other and the module."""

import numpy as np
import pytest
from solids import openscad, overhangs, triangles, ways_through

from support import ROOT

SOURCE = ROOT / "hardware" / "coupler.scad"
OTHER_SIZES = {"tube_bore": 3.5, "channel": 1.6, "board_diameter": 15.5, "barb_count": 2}
OTHER_SIZES["$fn"] = 16  # coarser circles, which OpenSCAD joins much faster
sizes = pytest.mark.parametrize("sizes", [{}, OTHER_SIZES], ids=["default", "other"])


@sizes
@pytest.mark.parametrize("part", ["plug", "cup"])
def test_a_piece_is_manifold_with_one_way_through_and_needs_no_support(tmp_path, part, sizes):
    faces = triangles(tmp_path, SOURCE, part=part, **sizes)
    assert ways_through(faces) == 1
    # Only the base faces down, and the roofs of the plug's two narrow slots, which are bridged.
    assert overhangs(faces) == ({0, 1.6} if part == "plug" else {0})


def test_the_parameters_set_the_size(tmp_path):
    points = triangles(tmp_path, SOURCE, part="plug", **OTHER_SIZES).reshape(-1, 3)
    radii = np.hypot(points[:, 0], points[:, 1])
    on_barb = points[:, 2] > points[:, 2].max() - 8
    assert 2 * radii[on_barb].max() == pytest.approx(3.5 + 0.8, abs=0.01)
    assert 2 * radii.min() == pytest.approx(1.6, abs=0.01)


@pytest.mark.parametrize(("lift", "collides"), [(0.01, False), (-0.1, True)])
def test_the_assembly_fits_and_the_plug_stops_on_the_cup(tmp_path, lift, collides):
    scene = tmp_path / "scene.scad"
    scene.write_text(f"""
        include <{SOURCE}>
        module seated_plug() translate([0, 0, plug_z + {lift}]) plug();
        module seated_board() translate([0, 0, board_z + 0.01]) {{ board(); chip(); joints(); }}
        intersection() {{ cup(); seated_plug(); }}
        intersection() {{ seated_board(); cup(); }}
        intersection() {{ seated_board(); seated_plug(); }}
    """)
    done = openscad(tmp_path, scene, part="none", **{"$fn": 16})
    assert "ERROR" not in done.stderr
    assert ("top level object is empty" not in done.stderr) == collides, done.stderr


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"tube_bore": 3}, "too wide for tube_bore"),
        ({"tube_bore": 8, "channel": 4}, "too wide for row_spacing"),
        ({"board_diameter": 10}, "board_diameter is too small"),
        ({"cable_diameter": 13}, "cable_diameter is wider"),
        ({"barb_count": 0}, "barb_count must be"),
        ({"part": "lid"}, "part must be"),
    ],
)
def test_impossible_sizes_are_refused(tmp_path, values, complaint):
    done = openscad(tmp_path, SOURCE, **values)
    assert done.returncode != 0
    assert complaint in done.stderr
