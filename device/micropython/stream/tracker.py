"""From the networks' outputs, frame by frame, to events and to what a verdict needs.

The C header gives the order of the outputs. Frames are counted in a small integer, which on a
32-bit board lasts for eight months.
"""

from array import array

from micropython import const

from ..core.words import clear, words
from ..stream.beats import DECISION_LAG, S1, S2, STATES, Beats
from ..stream.events import Queue, Span
from ..stream.logits import LOGIT_LIMIT, LOGIT_ONE, bounded
from ..stream.pooling import (
    BEATING,
    CLIPPED,
    COVERED,
    FIT,
    FOREIGN,
    FRAMES,
    NO_HEARTBEAT,
    NOT_A_CHEST,
    SILENT,
    Pooling,
    pool_features,
)
from ..stream.pulse import GRACE, Pulse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints
    from ..stream.rules import EventRule, Rules

CHEST_OUTPUTS = const(3)
_DOUBT_SHIFT = const(5)  # for events, the chest check is smoothed over 32 frames


class TrackerPlan:
    """The numbers of sk_tracker_plan, which explains them."""

    def __init__(self, rules: "Rules", event_rules: "list[EventRule]", **settings: int) -> None:
        self.rules, self.event_rules = rules, event_rules
        self.clip_heads, self.event_heads = settings["clip_heads"], settings["event_heads"]
        self.beats, self.lag = settings["beats"], settings["lag"]
        self.event_at, self.state_at = settings["event_at"], settings["state_at"]
        self.frame_samples, self.window = settings["frame_samples"], settings["window"]
        self.checks = settings["checks"]


class Tracker:
    """It finds each frame's logits in `outputs` and `chest`."""

    def __init__(self, plan: TrackerPlan, outputs: "Ints", chest: "Ints") -> None:
        self._plan, self._outputs, self._chest = plan, outputs, chest
        self._states = memoryview(outputs)[plan.state_at :]
        self.pooling, self.queue = Pooling(plan.clip_heads), Queue()
        self._spans, self._ended = [Span() for _ in range(plan.event_heads)], Span()
        self._last_ends = words(plan.event_heads)  # the frame after each head's last event, or zero
        # Room for `pool` to work in, and for a gate's features, as a push must not allocate.
        self._closed, self._features = Pooling(plan.clip_heads), words(2 * plan.clip_heads + 1)
        self._beats, self.pulse = Beats(), Pulse()
        self.start()

    def start(self) -> None:
        for part in self.pooling, self.queue, self._beats, self.pulse:
            part.start()
        for span in self._spans:
            span.length = 0
        clear(self._last_ends, len(self._last_ends))
        self.frames = 0  # that it has been given
        self._into_window = 0  # samples, less those of the first hop, which gives no frame
        self.checks = self._plan.checks  # without them, any sound reaches every stage
        self._doubt = 0  # the smoothed logit of no chest
        self.in_beat = False  # whether the latest frame is part of an S1

    def _believes(self) -> bool:
        return self._doubt <= 0 or not self.checks >> (NOT_A_CHEST - 1) & 1

    def _track_beats(self, frame: int, logits: "Ints") -> None:
        which = self._beats.follow(self._plan.rules, frame, logits, self._ended)
        if which >= 0 and self._believes():
            self.queue.put(self._ended, self._plan.event_heads + which)
            self.pulse.add(which, self._ended.start, self._ended.peak)

    def pool(self, recent: bool, features: "Ints") -> int:
        """Of all the sound, or of the latest: why it is poor, or FIT with the verdict's features
        filled in. There must have been a frame."""
        plan, pooling = self._plan, self._closed
        pooling.copy_from(self.pooling)  # the window so far counts, and goes on
        pooling.close(plan.rules, self.checks, plan.frame_samples)
        reason = pooling.reason(recent, self.checks)
        if reason == FIT:
            pool_features(pooling.recent if recent else pooling.whole, plan.frame_samples, features)
        return reason

    def _passes(self, head: int, event: Span) -> bool:
        """Whether an event that has just ended is to be reported."""
        rule, before = self._plan.event_rules[head], self._last_ends[head]
        self._last_ends[head] = event.start + event.length
        if rule.repeat_within and (not before or event.start - before > rule.repeat_within):
            return False
        if not rule.gated:
            return True
        return self.pool(True, self._features) == FIT and rule.gate_opens(self._features)

    def _track_sound(self, frame: int, head: int, logit: int) -> None:
        if not self._spans[head].follow(self._plan.rules, frame, logit, self._ended):
            return
        if self._believes() and self._passes(head, self._ended):
            self.queue.put(self._ended, head)

    def track_events(self) -> None:
        """Follows the events alone. At the end, `lag` frames of zeros bring out the last."""
        plan = self._plan
        frame = self.frames - plan.lag
        self.frames += 1
        if frame < 0:
            return
        for head in range(plan.event_heads):
            self._track_sound(frame, head, self._outputs[plan.event_at + head])
        if plan.beats:
            self._track_beats(frame, self._states)

    def _track_window(self) -> bool:
        """Closes the window, if the frame that is coming ends beyond it. Says whether it did."""
        plan = self._plan
        self._into_window += plan.frame_samples
        if self._into_window + plan.frame_samples <= plan.window:
            return False
        self._into_window -= plan.window
        self.pooling.close(plan.rules, self.checks, plan.frame_samples)
        if self.pooling.latest_reason == FIT:
            return True
        self.pulse.forget()
        if self.pooling.latest_reason != NO_HEARTBEAT:
            self.pulse.cover = GRACE
        return True

    def track(self, clipped: int) -> bool:
        """Takes a frame of sound, and says whether a window ended before it. `clipped` is what the
        headroom said of it."""
        plan, signs, states = self._plan, self.pooling.signs, self._states
        closed = self._track_window()
        signs[FRAMES] += 1
        if clipped < 0:
            signs[SILENT] += 1
        else:
            signs[CLIPPED] += 16 * clipped - plan.frame_samples
        for i in range(CHEST_OUTPUTS):
            signs[FOREIGN + i] += bounded(self._chest[i])
        self._doubt += bounded(self._chest[0]) - (self._doubt >> _DOUBT_SHIFT)
        if plan.beats and self.frames >= plan.lag:
            sound = max(states[S1], states[S2])
            rise = max(0, min(sound + LOGIT_ONE, 3 * LOGIT_ONE))
            signs[BEATING] += rise - plan.rules.least_beating
            signs[COVERED] += 256 * self.pulse.covers(self.frames) - plan.rules.least_cover
            self.in_beat = states[STATES] > 0 and self._believes()
        self.pooling.add(self._outputs)
        self.track_events()
        return closed

    def finish(self) -> None:
        """After the frames of zeros: ends the events that are still open."""
        plan, unheard = self._plan, array("i", (-LOGIT_LIMIT, 0, -LOGIT_LIMIT, 0))
        frame = self.frames - plan.lag
        for head in range(plan.event_heads):
            self._track_sound(frame, head, -LOGIT_LIMIT)
        for i in range(DECISION_LAG + 1 if plan.beats else 0):
            self._track_beats(frame + i, unheard)
        self.in_beat = False
