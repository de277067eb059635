"""The integer parts of a stream model. Each matches a kernel under device/*/stream."""

from .design import BEAT_EVENTS, CHEST_OUTPUTS, MAX_HEADS, QUEUE, StreamDesign
from .frontend import Frontend
from .network import Network
from .rules import Gate, TrackerRules

__all__ = [
    "BEAT_EVENTS",
    "CHEST_OUTPUTS",
    "MAX_HEADS",
    "QUEUE",
    "Frontend",
    "Gate",
    "Network",
    "StreamDesign",
    "TrackerRules",
]
