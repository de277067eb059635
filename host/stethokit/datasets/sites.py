"""Auscultation sites: where on the chest a recording was made.

The heart's are AV, PV, TV and MV. The lungs' are plain words, as in "left lower posterior".
"""

import re
from itertools import product

HEART_SITES = ("AV", "PV", "TV", "MV")  # over the aortic, pulmonary, tricuspid and mitral valves

_SPELLINGS = {
    "AV": "av aortic aorta aor rusb rightuppersternalborder",
    "PV": "pv pulmonary pulmonic pulm pul lusb leftuppersternalborder",
    "TV": "tv tricuspid tric tri llsb leftlowersternalborder",
    "MV": "mv mitral mit apex apical bicuspid",
    "trachea": "trachea tracheal",
}
# These mean a site in a site column, but could be anything in a file's name.
_CODES = {
    "AV": "a ao",
    "PV": "p",
    "TV": "t",
    "MV": "m",
    "trachea": "tc",
    "left anterior": "al",  # ICBHI's
    "right anterior": "ar",
    "left posterior": "pl p1",  # and SPRSound's
    "right posterior": "pr p3",
    "left lateral": "ll p2",
    "right lateral": "lr p4",
}
_SIDES = ("left", "right")
_LEVELS = ("upper", "middle", "lower")
_FACES = ("anterior", "posterior", "lateral")
_SYNONYMS = {"front": "anterior", "back": "posterior", "mid": "middle", "base": "lower"}
_FILLERS = {"area", "valve", "site", "point"}
_MOST_WORDS = 4

_PLAIN = {spelling: site for site, some in _SPELLINGS.items() for spelling in some.split()}
_SHORT = {code: site for site, some in _CODES.items() for code in some.split()}
for _words in product(_SIDES, _LEVELS, _FACES[:2]):
    _side, _level, _face = (word[0] for word in _words)
    _PLAIN[_side + _level + _face] = " ".join(_words)  # RUA
    _SHORT[_face + _side + _level] = _SHORT[_face + _level + _side] = " ".join(_words)  # KAUH's


def site_named(text: str) -> str | None:
    """Our name for a site, however it is spelt. None if it is no site that we know."""
    words = re.findall(r"[^\W_]+", text.lower())
    return _plainly_named(words) or _SHORT.get("".join(words))


def is_site(name: str) -> bool:
    """Whether a folder is plainly named for a site."""
    return _plainly_named(re.findall(r"[^\W_]+", name.lower())) is not None


def usual_site(text: str) -> str | None:
    """For a cell that is known to give a site. One that we do not know stays as it is."""
    return site_named(text) or text or None


def split_at_site(name: str) -> tuple[str, str | None]:
    """What comes before the site, and the site, in a name such as ann_mitral_2."""
    words = list(re.finditer(r"[^\W\d_]+", name))
    for count in range(_MOST_WORDS, 0, -1):
        for first in reversed(range(len(words) - count + 1)):
            if site := _plainly_named([word[0].lower() for word in words[first : first + count]]):
                return name[: words[first].start()].strip(" ._-(,"), site
    return "", None


def _plainly_named(words: list[str]) -> str | None:
    words = [_SYNONYMS.get(word, word) for word in words if word not in _FILLERS]
    sides, levels, faces = ([w for w in words if w in kind] for kind in (_SIDES, _LEVELS, _FACES))
    if len(sides) == len(faces) == 1 and len(levels) == len(words) - 2 <= 1:
        return " ".join([*sides, *levels, *faces])
    return _PLAIN.get("".join(words))
