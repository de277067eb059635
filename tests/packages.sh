#!/bin/sh
# The Debian packages that the tests use. Root installs what is missing; others are told how.
set -eu
wanted="build-essential clang cmake gcc-arm-none-eabi libnewlib-arm-none-eabi"
wanted="$wanted arduino-builder arduino-core-avr openscad ffmpeg chromium"
wanted="$wanted kicad kicad-footprints"
wanted="$wanted libportaudio2 libasound2-plugins pulseaudio pulseaudio-utils xvfb tmux python3-tk"
command -v npm >/dev/null || wanted="$wanted npm" # Node from elsewhere brings its own
[ $# = 0 ] || wanted="$*" # or only those that are named

if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian. Tests skip where they lack the equivalent of: $wanted" >&2
    exit 0
fi
missing=
for package in $wanted; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
if [ -z "$missing" ]; then
    exit 0
elif [ "$(id -u)" = 0 ]; then
    apt-get update -qq
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
else
    echo "Some tests will skip. To run them all: sudo apt-get install$missing" >&2
fi
