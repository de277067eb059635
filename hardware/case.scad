// The carrier board's case. Lengths are in millimetres.
//
// The base holds the cells, the lid covers the parts, and four screws clamp the board between them.
// The shield lies on the cells, and keeps the cut leads off them. The plunger carries a press down
// to the button. All print as laid out, without supports.
// Every size of the board and its parts comes from the file that is generated with the board.
include <generated/dimensions.scad>

part = "all"; // [all, base, shield, lid, plunger, picture]

/* [Parts] */
// The battery holder with its cells in. Measure yours.
holder_length = 58;
holder_width = 48.3;
holder_height = 17;
// From the board to the top of the button
button_height = 5;
// Whether to open the wall for the listening output
line_output = true;

/* [Print] */
wall = 2;
// Gap round the board, the holder and whatever passes through a wall, on each side
clearance = 0.4;
// The hole that an M3 screw cuts its thread in
pilot = 2.6;

/* [Hidden] */
$fn = 24;
nudge = 0.01;
screw_length = 30;
screw_head = 6.4;
rib = [1.6, 20, 6]; // thickness, length, height
holder = [holder_length, holder_width, holder_height];
middle = [board_size.x, board_size.y] / 2;
shield_thickness = 1.2;
shield_z = -board_size.z - leads - shield_thickness;
floor_z = shield_z - holder_height;
roof_z = tallest + 0.6;
top_z = roof_z + wall;
plunger_diameter = 8;
flange = [11, 1.5]; // diameter, height
play = 0.4; // of the plunger, so that it never holds the button down
guide_z = button_height + flange[1] + play;
bite = floor_z - wall + screw_length; // how far a screw enters the lid

assert(holder_length + 2 * (clearance + rib[0]) <= board_size.x, "holder_length is too long");
assert(holder_width / 2 + clearance <= abs(screws[0].y - middle.y) - post_diameter / 2,
       "holder_width is too wide to lie between the posts");
assert(bite >= 3, "holder_height is too high for M3 x 30 screws");
assert(bite <= roof_z - 1, "holder_height is too low for M3 x 30 screws");
assert(guide_z <= roof_z - 4, "button_height is too high: the plunger needs 4 mm of guide");
assert(button_height > button[1].z, "button_height is no higher than the button's body");

function centre(box) = [box[0].x + box[1].x, box[0].y + box[1].y] / 2;

module block(box, grow = 0) {
    translate(box[0] - [grow, grow, grow]) cube(box[1] - box[0] + 2 * [grow, grow, grow]);
}

module between(low, high) {
    translate([0, 0, low]) linear_extrude(high - low, convexity = 4) children();
}

module plan(box) {
    translate([box[0].x, box[0].y]) square([box[1].x - box[0].x, box[1].y - box[0].y]);
}

module rounded(grow) {
    offset(board_corner + grow) offset(delta = -board_corner) square([board_size.x, board_size.y]);
}

module walls() {
    difference() {
        rounded(clearance + wall);
        rounded(clearance);
    }
}

// Each is webbed into its corner.
module posts() {
    intersection() {
        rounded(clearance + wall / 2);
        for (screw = screws) translate(screw) hull() {
            outward = [sign(screw.x - middle.x), sign(screw.y - middle.y)];
            circle(d = post_diameter);
            translate(outward * post_diameter) circle(d = post_diameter);
        }
    }
}

module holes(diameter) {
    for (screw = screws) translate(screw) circle(d = diameter);
}

module base() {
    difference() {
        union() {
            between(floor_z - wall, floor_z) rounded(clearance + wall);
            between(floor_z - nudge, 0) walls();
            between(floor_z - nudge, -board_size.z) posts();
            between(floor_z - nudge, floor_z + rib[2]) translate(middle) for (side = [-1, 1]) {
                translate([side * (holder.x / 2 + clearance + rib[0] / 2), 0])
                    square([rib[0], rib[1]], center = true);
                translate([0, side * (holder.y / 2 + clearance + rib[0] / 2)])
                    square([rib[1], rib[0]], center = true);
            }
        }
        between(floor_z - wall - 1, 1) holes(screw_drill + 0.2);
        for (screw = screws) translate([screw.x, screw.y, floor_z - wall - nudge])
            cylinder(d1 = screw_head, d2 = 0, h = screw_head / 2);
    }
}

module shield() {
    between(shield_z, shield_z + shield_thickness) difference() {
        rounded(0);
        offset(delta = clearance) { posts(); plan(battery_wires); }
    }
}

// Open down to the rim, so that the lid drops over what is already on the board.
module notch(box) {
    between(-1, box[1].z + clearance) offset(delta = clearance) plan(box);
}

module lid() {
    difference() {
        union() {
            between(roof_z, top_z) rounded(clearance + wall);
            between(0, roof_z + nudge) { walls(); posts(); }
            // The bezel hides the module's edges, and keeps it in its socket.
            between(display_pins[1].z + clearance, roof_z + nudge) offset(delta = 1.6) plan(view);
            between(guide_z, roof_z + nudge) translate(centre(button)) circle(d = flange[0] + 1);
        }
        between(-1, roof_z - 1) holes(pilot);
        between(0, top_z + 1) {
            offset(delta = clearance) plan(view);
            translate(centre(button)) circle(d = plunger_diameter + 2 * clearance);
            translate(centre(led_light)) circle(d = 3.2);
            translate(centre(bootsel_pin)) circle(d = 2.4);
        }
        // Up through the roof's edge, where a bridge would be paper thin.
        between(usb_plug[0].z - clearance, top_z + 1) offset(delta = clearance) plan(usb_plug);
        notch(slider);
        notch(microphone_cable);
        if (line_output) notch(line_plug);
        // O and I, above the two ends of the slider's travel
        between(top_z - 0.6, top_z + 1) translate([board_size.x - 2, centre(slider).y]) {
            translate([0, -4]) difference() { circle(d = 4.4); circle(d = 2.4); }
            translate([0, 4]) square([1, 4.4], center = true);
        }
    }
}

module plunger() {
    translate(centre(button)) {
        between(button_height, button_height + flange[1]) circle(d = flange[0]);
        between(button_height + nudge, top_z + 1.5) circle(d = plunger_diameter);
    }
}

// What follows is only for looking at, and for laying the pieces on the printer's bed.

module board() {
    color("SeaGreen") between(-board_size.z, 0) difference() {
        polygon(board_outline);
        holes(screw_drill);
    }
    color("ForestGreen") block(pico);
    color("RoyalBlue") block(display);
    color("Silver") for (box = [usb, switch, button]) block(box);
    color("Ivory") for (box = [microphone_plug, battery_plug]) between(0, 7) plan(box);
    color("Ivory") block(bootsel);
    color("Gold") block(fuse);
    color("Tan") block(resistor);
    color("#333") {
        for (box = [left_socket, right_socket, display_socket, line_socket]) block(box);
        for (box = [chip, glass, diode, slider, button_stem]) block(box);
    }
}

module cells() {
    translate([middle.x, middle.y, floor_z]) {
        color("#333") between(0, holder.z / 2) square([holder.x, holder.y], center = true);
        color("Peru") for (row = [-1 : 1]) translate([0, row * holder.y / 3.1, holder.z - 7.25])
            rotate([0, 90, 0]) cylinder(d = 14.5, h = 50.5, center = true);
    }
}

module assembled(apart) {
    rotate([0, 0, -28]) translate([-middle.x, -middle.y, 0]) {
        color("SteelBlue") render() base();
        cells();
        color("LightSteelBlue") translate([0, 0, 0.85 * apart]) shield();
        translate([0, 0, 1.3 * apart]) board();
        color("Crimson") translate([0, 0, 1.4 * apart]) plunger();
        color("Orange") translate([0, 0, 2.4 * apart]) render() lid();
    }
}

module printed_base() translate([0, 0, wall - floor_z]) base();
module printed_shield() translate([0, 0, -shield_z]) shield();
module printed_lid() translate([0, board_size.y, top_z]) rotate([180, 0, 0]) lid();
module printed_plunger() translate([0, 0, -button_height]) plunger();

if (part == "base") printed_base();
else if (part == "shield") printed_shield();
else if (part == "lid") printed_lid();
else if (part == "plunger") printed_plunger();
else if (part == "all") {
    printed_base();
    translate([board_size.x + 10, 0, 0]) printed_lid();
    translate([0, board_size.y + 10, 0]) printed_shield();
    translate([board_size.x, board_size.y + 10, 0]) printed_plunger();
} else if (part == "picture") {
    translate([-62, 0, -30]) assembled(44);
    translate([62, 0, 26]) assembled(0);
} else assert(false, "part must be all, base, shield, lid, plunger or picture");
