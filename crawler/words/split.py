"""Splits a text into the words that may say what it is about."""

import re
from collections import Counter
from collections.abc import Iterator

from crawler.words.common import COMMON, IN_MENUS, PARTICLES

MAX_WORD = 30  # characters

_HAN = "\u3400-\u4dbf\u4e00-\u9fff"
_HIRAGANA = "\u3040-\u309f"  # mostly endings and particles, so it only parts other words
_KATAKANA = "\u30a1-\u30fa\u30fc"
_HANGUL = "\uac00-\ud7a3"
# Letters that `\w` leaves out: accents, and the vowel signs of Hebrew, Arabic, Indic and Thai.
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0970-\u0dff\u0e31-\u0e4e"
_LETTER = rf"[^\W\d_{_HAN}{_HIRAGANA}{_KATAKANA}{_HANGUL}]"

_LATIN_WORD = re.compile("[a-z\xdf-\xf6\xf8-\u024f]{3,}")  # several times quicker than _WORD
_BEYOND_LATIN = re.compile("[\u0250-\u1fff\u2c00-\ud7ff]")
_WORD = re.compile(rf"{_LETTER}(?:{_LETTER}|[{_MARKS}]){{2,}}|[{_KATAKANA}{_HANGUL}]{{2,}}")
_HAN_RUN = re.compile(rf"(?:(?![{PARTICLES}])[{_HAN}]){{2,}}")


def words(text: str) -> list[str]:
    """In lower case and with repeats, without numbers and the commonest words."""
    text = text.lower()
    if text.isascii() or not _BEYOND_LATIN.search(text):
        found = _LATIN_WORD.findall(text)
    else:
        found = [*_WORD.findall(text), *_chinese(_HAN_RUN.findall(text))]
    return [word for word in found if word not in COMMON and len(word) <= MAX_WORD]


def main_words(text: str, most: int) -> dict[str, int]:
    """The most frequent words with their counts. Of equals, the earliest come first."""
    counts = Counter(words(text)).most_common()
    return dict([(word, n) for word, n in counts if n > 1 or word not in IN_MENUS][:most])


def _chinese(runs: list[str]) -> Iterator[str]:
    """Chinese has no spaces, and most of its words are two characters long.

    Of two pairs that overlap, the one that the text repeats more is taken as the word. Where
    nothing repeats there is no way to choose, and both are kept.
    """
    pairs = [[run[at : at + 2] for at in range(len(run) - 1)] for run in runs]
    counts = Counter(pair for run in pairs for pair in run)
    counts.update(2 * [pair for pair in counts if pair in COMMON])
    for run in pairs:
        at = 0
        while at < len(run):
            count = counts[run[at]]
            if at + 1 < len(run) and counts[run[at + 1]] > count:
                at += 1
                continue
            yield run[at]
            at += 2 if count > 1 else 1
