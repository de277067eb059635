"""Follows the heart's cycle through a network's outputs: Viterbi, decided a little late."""

import micropython
from micropython import const

from ..core.words import PAD, clear, words
from ..stream.events import LONGEST_EVENT, Span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints
    from ..stream.rules import Rules

S1 = const(0)  # then systole
S2 = const(2)  # then diastole
STATES = const(4)

_LOGIT_ONE = const(256)  # as in logits.py; viper is quick only with a module's own constants
_LOGIT_LIMIT = const(16 * _LOGIT_ONE)

DECISION_LAG = const(14)  # frames. A path holds 15, in two bits each.
_RECALL = const(16)  # a power of two above that


@micropython.viper
def _decide(scores: ptr32, paths: ptr32, logits: ptr32, advance: int, jump: int) -> int:
    """Extends the paths by a frame, and returns the best one's state DECISION_LAG frames ago.

    The new scores and paths are made in the second half of their arrays.
    """
    pad = int(PAD)
    best = highest = 0
    for to in range(STATES):
        source = to
        score = scores[to] << pad >> pad
        for back in range(1, STATES):
            other = (to - back) & (STATES - 1)
            offer = (scores[other] << pad >> pad) - (advance if back == 1 else jump)
            if offer > score:
                source = other
                score = offer
        logit = logits[to] << pad >> pad
        if logit > _LOGIT_LIMIT:
            logit = _LOGIT_LIMIT
        score += -_LOGIT_LIMIT if logit < -_LOGIT_LIMIT else logit
        scores[STATES + to] = score
        paths[STATES + to] = (paths[source] & 0xFFFFFFF) << 2 | to
        if to == 0 or score > highest:
            best = to
            highest = score
    for state in range(STATES):
        scores[state] = scores[STATES + state] - highest
        paths[state] = paths[STATES + state]
    return paths[best] >> 2 * DECISION_LAG


class Beats:
    def __init__(self) -> None:
        self._scores = words(2 * STATES)  # of the best path to each state, less the best of all
        self._paths = words(2 * STATES)  # its states, the latest in the lowest bits
        self._sound = Span()  # the S1 or S2 that the latest decided frame is part of
        self._logits = words(2 * _RECALL)  # of S1 and S2, until their frame is decided
        self.start()

    def start(self) -> None:
        clear(self._scores, STATES)
        clear(self._paths, STATES)
        self._decided = self._sound.length = 0  # the state of the latest decided frame

    def follow(self, rules: "Rules", frame: int, logits: "Ints", ended: Span) -> int:
        """Takes a frame's four logits. If that ended a sound, leaves it in `ended` and returns 0
        for S1 or 1 for S2; and otherwise -1."""
        at, sound = frame % _RECALL * 2, self._sound
        self._logits[at], self._logits[at + 1] = logits[S1], logits[S2]
        state = _decide(self._scores, self._paths, logits, rules.advance_cost, rules.jump_cost)
        if frame < DECISION_LAG:
            return -1

        which = -1
        if state != self._decided or sound.length == LONGEST_EVENT:
            sound.end(ended)
            if ended.length and ended.peak > rules.faintest_beat:
                which = self._decided >> 1
            self._decided = state
        if state in (S1, S2):
            frame -= DECISION_LAG
            sound.extend(frame, self._logits[frame % _RECALL * 2 + (state >> 1)])
        return which
