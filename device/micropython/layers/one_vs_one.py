"""From one-against-one decisions to each class's wins, with its total margin to break ties."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_WIN_BITS = const(20)  # fraction bits of an output, in which a win counts one
_MARGIN_SHARE = const(3)  # a total margin counts less than one part in this many of a win


def one_vs_one(x: "Ints", out: "Ints", classes: int, one: int) -> None:
    """From zero up, a decision is won by its first class. `one` is the one that stands for 1.0."""
    for own in range(classes):
        wins = margin = 0
        for other in range(classes):
            if other == own:
                continue
            i, j = min(own, other), max(own, other)
            decision = x[i * (2 * classes - i - 3) // 2 + j - 1]
            wins += (decision >= 0) == (own == i)
            margin += decision if own == i else -decision
        part = (abs(margin) << _WIN_BITS) // (_MARGIN_SHARE * (abs(margin) + one))
        out[own] = (wins << _WIN_BITS) + (-part if margin < 0 else part)
