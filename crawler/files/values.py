"""What one cell holds: an id, an address or a weight."""

import math
import re
import unicodedata
from collections.abc import Iterable

from crawler.errors import FileError
from crawler.files.text import require_decoded
from crawler.text import shown

# Spaces, and what copying, joining files, fixed-width exports and DOS leave around a value.
PADDING = " \t\n\r\f\v\xa0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff\0\x1a"

URL = re.compile(r"https?://", re.IGNORECASE)
_ADDRESS = re.compile(
    r"(https?://|at://|doi:|did:|10\.\d{4,}/|@)\S+"
    r"|([\w.-]+@)?([\w\u0300-\u036f\udc80-\udcff-]+\.)+[^\W\d_][\w-]+\.?(:\d+)?([/?#]\S*)?"
    r"|(\d{1,3}(\.\d{1,3}){3}|localhost(?=:))(:\d+)?(/\S*)?",
    re.IGNORECASE,
)
_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f]")
SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL)!)")
_GUARDED = re.compile(r"'\s*['=+\-@\uff1d\uff0b\uff0d\uff20]")
_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_GROUPING = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    ".": re.compile(r"[+-]?(\d{1,3}(,\d{3})+(\.\d*)?|\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d{1,3}(\.\d{3})+(,\d+)?|\d+(,\d+)?|,\d+)([eE][+-]?\d+)?"),
}


def clean_id(raw: str) -> str:
    """An id without padding. Raises FileError for what cannot be one."""
    text = raw.strip(PADDING)
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from dropping zeros
        text = text[2:-1]
    if SPREADSHEET_ERROR.fullmatch(text):
        raise FileError(f"{text} is a spreadsheet's error, not an id", "Correct or delete the row")
    if not text.isprintable():
        require_decoded(text)
        if _CONTROL.search(text):
            raise FileError(
                f"the id {shown(text)} holds a line break or a control character",
                "Remove it, or look for a stray quote",
            )
    return spelled_alike(text)


def spelled_alike(text: str) -> str:
    """With its accents composed and every kind of space a plain one, as people type it."""
    return text if text.isascii() else unicodedata.normalize("NFC", _SPACE.sub(" ", text))


def unguarded(cell: str) -> str:
    """Without the apostrophe that Coterie's CSV puts before what a spreadsheet would run."""
    return cell[1:] if _GUARDED.match(cell) else cell


def clean_label(raw: str) -> str:
    require_decoded(raw)
    return unicodedata.normalize("NFC", " ".join(_CONTROL.sub(" ", raw).split()))


def is_address(text: str) -> bool:
    """Whether this looks like a URL, a host, a handle or a DOI."""
    return _ADDRESS.fullmatch(text) is not None


def is_number(text: str) -> bool:
    return bool(_marks_that_fit(_plain(text)))


def decimal_mark(numbers: Iterable[str]) -> str | None:
    """The decimal mark that these numbers show, if they show one and agree."""
    fits = (_marks_that_fit(_plain(number)) for number in numbers)
    marks = {marks[0] for marks in fits if len(marks) == 1}
    return marks.pop() if len(marks) == 1 else None


def parse_weight(raw: str, mark: str | None = ".") -> float:
    """A finite number that is not negative. `mark` settles whether 1,234 is above a thousand."""
    text = _plain(raw)
    marks = _marks_that_fit(text)
    if not marks:
        raise FileError(
            f"the weight {shown(raw)} is not a number", "Correct it, or delete the link"
        )
    if not _EITHER_MARK.fullmatch(text):
        mark = marks[0]
    elif mark is None:
        whole, rest = re.split("[.,]", text)
        raise FileError(
            f"the weight {shown(raw)} may hold a decimal mark or a thousands separator",
            f"Write it as {whole}{rest} or as {whole}.{rest}0",
        )
    weight = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
    if weight < 0 or not math.isfinite(weight):
        raise FileError(
            f"the weight {shown(raw)} is {'negative' if weight < 0 else 'too large'}",
            "Correct it, delete the link, or remove the weights",
        )
    return weight


def _plain(number: str) -> str:
    return _GROUPING.sub("", unicodedata.normalize("NFKC", number.strip(PADDING)))


def _marks_that_fit(number: str) -> list[str]:
    if re.fullmatch(r"0[.,]\d+", number):
        return [number[1]]
    return [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(number)]
