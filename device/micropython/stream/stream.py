"""A stream model from samples to result. An export adds only tables, and a Stream with its plan."""

from array import array

from ..core.words import MIN_SAMPLES, as_samples, carve, clear, require_samples, words
from ..stream.breathing import Breathing
from ..stream.digest import digest
from ..stream.frontend import Frontend, FrontendPlan
from ..stream.logits import sigmoid
from ..stream.pooling import FIT
from ..stream.tracker import CHEST_OUTPUTS, Tracker, TrackerPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from ..core.plan import Ints

    # From a frame's features to its outputs, given its history and the frame's number.
    Network = Callable[[Ints, Ints, Ints, int], None]


class StreamPlan:
    """As sk_stream_plan. `result` makes the export's Result, and `events` names their kinds."""

    def __init__(
        self,
        frontend: FrontendPlan,
        tracker: TrackerPlan,
        events: "tuple[str, ...]",
        score: "Callable[[Ints], Ints]",
        result: "Any",
        network: "Network",
        chest_check: "Network | None" = None,
        **settings: int,
    ) -> None:
        self.frontend, self.tracker, self.events = frontend, tracker, events
        self.score, self.result = score, result
        self.network, self.chest_check = network, chest_check
        self.features, self.outputs = settings["features"], settings["outputs"]
        self.classes, self.first_sample = settings["classes"], settings["first_sample"]
        self.history_size = settings["history_size"]  # in half-words
        self.chest_history_at = settings["chest_history_at"]


class Event:
    """A sound that a stream found. `name` is EVENTS[index], and `confidence` is from 0 to 1.

    `start` and `end` are in samples since the stream's start, with the model's delay taken out.
    """

    def __init__(self, plan: StreamPlan, frame: int, frames: int, peak: int, index: int) -> None:
        self.index = index
        self.name = plan.events[index]
        self.start = frame * plan.tracker.frame_samples + plan.first_sample
        self.end = self.start + frames * plan.tracker.frame_samples
        self._score = sigmoid(peak)
        self.confidence = self._score / 32768

    def __repr__(self) -> str:
        return f"Event(name={self.name!r}, start={self.start}, end={self.end})"


class BaseStream:
    """Takes sound as it comes. How the samples are cut into calls changes no bit."""

    def __init__(self, plan: StreamPlan) -> None:
        self._plan = plan
        self._history = words(plan.chest_history_at // 2)
        self._chest_history = words((plan.history_size - plan.chest_history_at) // 2)
        sizes = 3, plan.features, plan.outputs, CHEST_OUTPUTS
        self._latest = words(sum(sizes))
        self._digests, self._features, self._outputs, self._chest = carve(self._latest, *sizes)
        self._frontend = Frontend(plan.frontend, self._features)
        self._tracker = Tracker(plan.tracker, self._outputs, self._chest)
        self._breathing = Breathing() if plan.tracker.rules.breathing else None
        self._checked = 0  # the id of the latest buffer that was 16-bit
        self.start()

    def start(self) -> None:
        """Forgets everything. Call it for each new patient or place."""
        for values in self._history, self._chest_history, self._latest:
            clear(values, len(values))
        self._frontend.start()
        self._tracker.start()
        if self._breathing:
            self._breathing.start()
        self._samples = 0  # counted up to MIN_SAMPLES
        self._finished = False

    def _infer(self) -> None:
        """Takes the frame that the front end has just made through the networks and the tracker."""
        plan, frame = self._plan, self._tracker.frames
        features, digests = self._features, self._digests
        plan.network(features, self._outputs, self._history, frame)
        if plan.chest_check:
            plan.chest_check(features, self._chest, self._chest_history, frame)
        digests[0] = digest(digests[0], features, plan.features)
        digests[1] = digest(digests[1], self._outputs, plan.outputs)
        digests[2] = digest(digests[2], self._chest, CHEST_OUTPUTS)
        closed = self._tracker.track(self._frontend.clipped)
        if self._breathing:
            if closed:
                self._breathing.close(self._tracker.pooling.latest_reason == FIT)
            self._breathing.add(features)

    def push(self, samples: "Ints") -> None:
        """Takes any number of samples, and leaves them alone.

        A list is copied first. With the same array("h") or memoryview as in the call before, it
        allocates nothing.
        """
        if isinstance(samples, list) or isinstance(samples, tuple):  # noqa: SIM101 (a pair allocates)
            samples = array("h", samples)
        elif id(samples) != self._checked:
            as_samples(samples)
            self._checked = id(samples)
        count = len(samples)
        if self._finished and count:
            self.start()
        self._samples = min(self._samples + count, MIN_SAMPLES)
        frontend, at = self._frontend, 0
        while at < count:
            at += frontend.intake.take(samples, at, count - at)
            if frontend.frame():
                self._infer()

    def finish(self) -> None:
        """At the end of a recording, brings out its last events. A push after this starts anew."""
        if self._finished:
            return
        plan, tracker, outputs = self._plan, self._tracker, self._outputs
        nothing, latest = words(plan.features), array("i", outputs)
        for _ in range(plan.tracker.lag):
            plan.network(nothing, outputs, self._history, tracker.frames)
            tracker.track_events()
        tracker.finish()
        outputs[:] = latest  # the probe shows the last frame of sound
        self._finished = True

    def next_event(self) -> "Event | None":
        """The oldest Event that waits, or None. An event comes within a second of its end.

        Only the latest 32 wait, so draw them at least once for each second of sound.
        """
        event = self._tracker.queue.take()
        return Event(self._plan, *event) if event else None

    @property
    def in_beat(self) -> bool:
        """Whether the sound just pushed is a first heart sound, soon enough to light an LED."""
        return self._tracker.in_beat

    def read(self) -> "Any":
        """The Result for all the sound so far. Raises ValueError if that is too short."""
        return self._read(False)

    def recent(self) -> "Any":
        """The same for its last few seconds."""
        return self._read(True)

    def _read(self, recent: bool) -> "Any":
        require_samples(self._samples)
        plan = self._plan
        features = words(2 * plan.tracker.clip_heads + 1)
        reason = self._tracker.pool(recent, features)
        if reason:
            return plan.result(features, [0] * plan.classes, reason)
        heart_rate = self._tracker.pulse.rate(recent, plan.tracker.frame_samples)
        breathing_rate = self._breathing.rate(recent) if self._breathing else 0
        return plan.result(features, list(plan.score(features)), 0, heart_rate, breathing_rate)

    # For the self-test and `stetho verify` alone; these two may change.

    def _waive(self) -> None:
        """Turns off all checks of the signal but silence, until the next start."""
        self._tracker.checks = 0

    def _probe(self) -> "list[int]":
        """A checksum of each stage, then its latest values."""
        return list(self._latest)
