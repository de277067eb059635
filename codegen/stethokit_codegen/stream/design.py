"""All that a stream model does before its classifier."""

from dataclasses import dataclass, field
from functools import cached_property

from ..errors import StethoError
from .frontend import Frontend
from .heads import Heads
from .network import Network
from .rules import TrackerRules
from .schedule import MAX_SCRATCH, kernel_names, scratch_sizes

# As in device/c/stream/tracker.h.
MAX_HEADS = 16  # at clip level, and of events
CHEST_OUTPUTS = 3
BEAT_EVENTS = ("S1", "S2")
QUEUE = 32  # events that can wait
MAX_LAG = 64
MAX_WINDOW_FRAMES = 1000  # so that a window's sums fit 31 bits

# As in device/c/stream/logits.h and pooling.h, for training to pool as the device does.
LOGIT_LIMIT = 16
EXCESS_FLOOR = 2**-13
SHORT_CLIP, LONG_CLIP = 20000, 80000


@dataclass(frozen=True, eq=False)
class StreamDesign:
    frontend: Frontend
    network: Network
    clip_heads: tuple[str, ...]  # the sounds that are pooled for the verdict
    event_heads: tuple[str, ...]  # the sounds that become events, beside the beats
    beats: bool
    lag: int  # frames by which the outputs for events are late
    chest: Network | None = None  # the chest check
    rules: TrackerRules = field(default_factory=TrackerRules)

    def __post_init__(self) -> None:
        if not 1 <= len(self.clip_heads) <= MAX_HEADS or len(self.event_heads) > MAX_HEADS:
            raise StethoError(
                f"a stream model judges 1 to {MAX_HEADS} sounds, and marks up to {MAX_HEADS}"
            )
        if (
            type(self.beats) is not bool
            or type(self.lag) is not int
            or not 0 <= self.lag <= MAX_LAG
        ):
            raise StethoError(f"beats must be true or false, and the lag 0 to {MAX_LAG} frames")
        for network, count in ((self.network, self.heads.outputs), (self.chest, CHEST_OUTPUTS)):
            if network and network.outputs != count:
                raise StethoError(f"a network has {network.outputs} outputs, and needs {count}")
            if network and network.inputs > len(self.frontend.columns):
                raise StethoError("a network reads more features than a frame has")
        if sum(self.scratch_sizes) > MAX_SCRATCH:
            raise StethoError(
                f"a network holds over {MAX_SCRATCH:,} values at once; use fewer channels or skips"
            )
        self.rules.require_heads(len(self.clip_heads), len(self.event_heads))
        if self.rules.breathing and self.frontend.name != "lung":
            raise StethoError("a breathing rate needs the lung's frames")

    @cached_property
    def heads(self) -> Heads:
        """The table of the network's outputs."""
        return Heads.of(self.clip_heads, self.event_heads, self.beats, self.lag)

    @property
    def events(self) -> tuple[str, ...]:
        return self.event_heads + (BEAT_EVENTS if self.beats else ())

    @property
    def longest_push(self) -> int:
        """Samples that cannot overflow the queue. A beat can end in every frame, and another sound
        once in two or three."""
        frames = min(self.rules.shortest_event + 1, 3)
        most = max(len(self.event_heads) + frames * self.beats, 1)
        return frames * (QUEUE // most) * self.frontend.frame_samples

    @property
    def columns(self) -> list[str]:
        """The features of the verdict."""
        pooled = (f"{name}.{value}" for name in self.clip_heads for value in ("mean", "excess"))
        return [*pooled, "length"]

    @property
    def networks(self) -> dict[str, Network]:
        return {"network": self.network} | ({"chest_check": self.chest} if self.chest else {})

    @cached_property
    def network_kernels(self) -> dict[str, list[str]]:
        return kernel_names(self.networks.values())

    @property
    def scratch_sizes(self) -> list[int]:
        return scratch_sizes(self.networks.values())

    @property
    def probe_columns(self) -> dict[str, list[str]]:
        """By stage, the values of the latest frame that an export shows to `verify`."""
        clip, *others = self.heads
        outputs = [f"{name}, for the verdict" for name in clip.columns]
        outputs += [name for head in others for name in head.columns]
        return {
            "frame features": list(self.frontend.columns),
            "network": outputs,
            "chest check": ["no chest", "noise", "hum"],
        }

    @property
    def table_bytes(self) -> int:
        return sum(network.table_bytes for network in self.networks.values())

    @property
    def format_version(self) -> int:
        """The oldest version of the model file that can hold it."""
        own = 2 if self.rules == TrackerRules() else 3
        return max(own, *(network.format_version for network in self.networks.values()))

    @property
    def history_size(self) -> int:
        """The 16-bit values that the networks remember."""
        return sum(map(_history_room, self.networks.values()))

    def tracker_plan(self, window: int, checks: int) -> dict[str, int]:
        """The numbers that come before the rules in sk_tracker_plan."""
        return {
            "clip_heads": len(self.clip_heads),
            "event_heads": len(self.event_heads),
            "beats": int(self.beats),
            "event_at": self.heads.event.outputs.start,
            "state_at": self.heads.state.outputs.start,
            "lag": self.lag,
            "frame_samples": self.frontend.frame_samples,
            "window": window,
            "checks": checks,
        }

    def stream_plan(self, classes: int) -> dict[str, int]:
        """The numbers of sk_stream_plan."""
        return {
            "features": len(self.frontend.columns),
            "outputs": self.heads.outputs,
            "classes": classes,
            "first_sample": self.frontend.first_sample,
            "chest_history_at": _history_room(self.network),
        }


def _history_room(network: Network) -> int:
    """Whole words, and at least one, as C has no empty array."""
    return max(network.history_size + network.history_size % 2, 2)
