"""The heart rate, from the intervals between one S1 and the next, and one S2 and the next."""

from micropython import const

from ..core.words import clear, words

_SHORTEST_INTERVAL = const(12)  # frames: at 20 ms each, 250 a minute
_INTERVALS = const(96)  # lengths from that up: down to 28 a minute
_LATEST_VOTES = const(96)  # that make the recent rate: eight clear beats
_MOST_VOTES = const(6)  # for an interval, by how sure its two sounds are
_VOTE_SHIFT = const(7)  # half a bit of a Q8 logit
_FULL_COUNT = const(4096)  # at which all counts are halved
_COVER = const(20)  # frames for which a sound vouches for a heartbeat,
_COVER_A_VOTE = const(5)  # and more for each vote: up to a second in all
GRACE = const(150)  # frames that count as covered while the first beats are found
_TENTHS_A_MINUTE = const(600 * 8000)  # over an interval in samples


class Pulse:
    def __init__(self) -> None:
        self._after = words(2)  # the frame after the last onset of S1 and of S2
        self._votes = words(2)  # what those two sounds would give
        self._counts = words(_INTERVALS)  # of the votes for each interval since the start
        self._latest = words(_LATEST_VOTES)  # each an index into the counts, plus one; or zero
        self._next = 0  # in those

    def start(self) -> None:
        clear(self._after, 2)
        clear(self._votes, 2)
        clear(self._counts, _INTERVALS)
        self.cover = 0  # frames from now that are vouched for
        self.forget()

    def add(self, which: int, onset: int, logit: int) -> None:
        """Takes a sound's first frame and its highest logit. Each half bit of that is a vote."""
        counts, index = self._counts, onset + 1 - self._after[which] - _SHORTEST_INTERVAL
        own = min(max(1 + (logit >> _VOTE_SHIFT), 1), _MOST_VOTES)
        for _ in range(min(own, self._votes[which]) if 0 <= index < _INTERVALS else 0):
            self._latest[self._next] = index + 1
            self._next = (self._next + 1) % _LATEST_VOTES
            counts[index] += 1
            if counts[index] == _FULL_COUNT:
                for i in range(_INTERVALS):
                    counts[i] >>= 1
        self._after[which] = onset + 1
        self._votes[which] = own
        self.cover = max(self.cover, _COVER + _COVER_A_VOTE * own)

    def covers(self, frame: int) -> bool:
        """Moves on a frame, and says if a heartbeat covers it. That asks for no regular rhythm."""
        if not self.cover:
            return frame < GRACE
        self.cover -= 1
        return True

    def forget(self) -> None:
        """After a poor signal, the heart may be another."""
        clear(self._latest, _LATEST_VOTES)

    def rate(self, recent: bool, frame_samples: int) -> "tuple[int, int]":
        """Tenths of a beat a minute, and the Q14 share of the intervals that agree; or two zeros.

        The rate is from the mean of the intervals near the median, which is finer than a frame.
        """
        counts = words(_INTERVALS) if recent else self._counts
        for interval in self._latest if recent else ():
            if interval:
                counts[interval - 1] += 1
        total = sum(counts)
        if total <= _MOST_VOTES:
            return 0, 0
        median, below = 0, counts[0]
        while 2 * below < total:
            median += 1
            below += counts[median]
        reach = 1 + (median + _SHORTEST_INTERVAL) // 6
        near = frames = 0
        for i in range(max(median - reach, 0), min(median + reach + 1, _INTERVALS)):
            near += counts[i]
            frames += counts[i] * (i + _SHORTEST_INTERVAL)
        tenths = (_TENTHS_A_MINUTE // frame_samples * near + frames // 2) // frames
        return tenths, near * 16384 // total
