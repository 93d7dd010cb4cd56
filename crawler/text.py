"""Words and numbers as they are shown to people."""

import re
import time
from collections.abc import Sequence

# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def inert(text: str) -> str:
    """Text from the web, made unable to drive a terminal."""
    return _UNSAFE.sub("\N{REPLACEMENT CHARACTER}", text)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(names: Sequence[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def moment(seconds: float) -> str:
    """In local time."""
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(seconds))


def day(seconds: float) -> str:
    return time.strftime("%d %B %Y", time.localtime(seconds)).lstrip("0")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "\N{HORIZONTAL ELLIPSIS}"


def shown(value: str) -> str:
    """A value from a file, quoted, short and unable to drive the terminal."""
    return repr(value if len(value) <= 60 else value[:57] + "...")


def web_address(*candidates: str) -> str:
    """The first that a browser may be sent to, or nothing."""
    return next((url for url in candidates if url.lower().startswith(("http://", "https://"))), "")
