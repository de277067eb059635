"""The stethoscope.

Free of hardware: stethoscope, which hands the sound to windows, streaming or take; console and
commands, the two halves of the serial line; conditioner, flac, loss, listening, warm_up.
Thin drivers: microphone, headphones, display, panel, port, storage. app puts them together.
"""
