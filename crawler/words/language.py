"""The language of a text, by Compact Language Detector 3."""

import re
from functools import cache
from typing import Any

MAX_BYTES = 800  # that are read of a text
LEAST_BYTES = 40  # with less text, a declared language is believed
LEAST_FOR_RARE = 400  # characters
SURE = 0.9  # the probability that the detector must give
# Themes, code and names are English on many pages in other languages.
LEAST_BESIDE_ENGLISH = 0.25  # as a share of the text

_OLD_CODES = {"iw": "he"}
# The detector mistakes these for each other, so among them a page knows best.
_ALIKE = (
    {"no", "nb", "nn", "da"},
    {"hr", "bs", "sr"},
    {"id", "ms"},
    {"gl", "pt", "es"},
    {"cs", "sk"},
)
# A few names and titles are often taken for one of these, which few pages are in.
_RARE = frozenset(
    "ceb co cy eo fy gd haw hmn ht ig jv la lb mg mi ny sm sn st su yo".split()  # noqa: SIM905
)
_OWN_SCRIPTS = ("zh", "ja", "ko", "th")  # a few characters are enough to tell these
_OWN_LETTER = "[\u0e00-\u0e7f\u1100-\u11ff\u3040-\ud7af\uff66-\uff9f]"


def of_text(text: str, declared: str = "") -> str:
    """A BCP 47 tag: the declared one, unless the text is clearly in another language."""
    if len(text.encode(errors="replace").strip()) < LEAST_BYTES:
        return declared
    sure, unsure = _shares(text)
    found, code = _main(sure), declared.partition("-")[0]
    if not declared:
        return found or _main(unsure)
    if not found or found == code or (found == "en" and (code in sure or code in unsure)):
        return declared
    return declared if any({found, code} <= group for group in _ALIKE) else found


def guess(text: str) -> str:
    """The language of a text however short, or nothing."""
    return _main(_shares(text)[0])


def _main(shares: dict[str, float]) -> str:
    others = [code for code in shares if code != "en" and shares[code] >= LEAST_BESIDE_ENGLISH]
    return max(others or shares, key=shares.__getitem__, default="")


def _shares(text: str) -> tuple[dict[str, float], dict[str, float]]:
    """The languages that are sure and those that are not, each with its share of the text.

    The detector finds one language for each run of text in one script.
    """
    start = text.encode(errors="replace")[:MAX_BYTES].decode(errors="ignore")
    if _is_plainly_english(start):
        return {"en": 1.0}, {}
    sure: dict[str, float] = {}
    unsure: dict[str, float] = {}
    for found in _detector().FindTopNMostFreqLangs(start, 3):
        if found.proportion and not found.language.endswith("-Latn"):
            code = _OLD_CODES.get(found.language, found.language)
            if code in _RARE and len(start) < LEAST_FOR_RARE:
                continue
            if code in _OWN_SCRIPTS and not _has_own_letter(start):
                continue  # the detector's answer to a few Latin words that it does not know
            is_sure = found.probability >= SURE or code in _OWN_SCRIPTS
            (sure if is_sure else unsure)[code] = found.proportion
    return sure, unsure


def _has_own_letter(text: str) -> bool:
    """Its pattern takes long to compile, and most crawls never need it."""
    return not text.isascii() and re.search(_OWN_LETTER, text) is not None


def _is_plainly_english(text: str) -> bool:
    """This spares the detector, which takes a fifth of all the time for a small page."""
    has_other_letters = len(text.encode()) > 1.02 * len(text)
    commonest = text.count(" the ") + text.count(" and ") + text.count(" that ")
    return not has_other_letters and commonest >= 2 + len(text) / 200


@cache
def _detector() -> Any:
    import gcld3

    return gcld3.NNetLanguageIdentifier(min_num_bytes=0, max_num_bytes=MAX_BYTES)
