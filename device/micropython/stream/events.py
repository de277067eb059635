"""Events, and the queue in which they wait for the caller."""

from micropython import const

from ..core.words import words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints
    from ..stream.rules import Rules

_QUEUE = const(32)  # a power of two. When it is full, the oldest event gives way.
LONGEST_EVENT = const(256)  # frames: a longer sound is reported in parts, and not never


class Span:
    """A stretch of frames, and its highest logit. Its length is zero while nothing is heard."""

    def __init__(self) -> None:
        self.start = self.length = self.peak = 0

    def extend(self, frame: int, logit: int) -> None:
        if not self.length:
            self.start, self.peak = frame, logit
        if logit > self.peak:
            self.peak = logit
        self.length += 1

    def end(self, ended: "Span") -> None:
        ended.start, ended.length, ended.peak = self.start, self.length, self.peak
        self.length = 0

    def follow(self, rules: "Rules", frame: int, logit: int, ended: "Span") -> bool:
        """Follows one kind of sound through a frame. True if that ended an event, in `ended`."""
        if logit > (-rules.hysteresis if self.length else 0):
            self.extend(frame, logit)
            if self.length < LONGEST_EVENT:
                return False
        self.end(ended)
        return ended.length >= rules.shortest_event


class Queue:
    def __init__(self) -> None:
        self._events = words(4 * _QUEUE)
        self.start()

    def start(self) -> None:
        self._first = self._count = 0

    def put(self, span: Span, kind: int) -> None:
        events, at = self._events, 4 * ((self._first + self._count) & (_QUEUE - 1))
        events[at], events[at + 1], events[at + 2] = span.start, span.length, span.peak
        events[at + 3] = kind
        if self._count < _QUEUE:
            self._count += 1
        else:
            self._first = (self._first + 1) & (_QUEUE - 1)

    def take(self) -> "Ints | None":
        """The start, length, peak and kind of the oldest event."""
        if not self._count:
            return None
        at = 4 * self._first
        self._first, self._count = (self._first + 1) & (_QUEUE - 1), self._count - 1
        return self._events[at : at + 4]
