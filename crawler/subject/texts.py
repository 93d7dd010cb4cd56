"""The text that stands for a node, before and after it is read."""

import re
from collections.abc import Mapping
from itertools import islice
from urllib.parse import unquote, urlsplit

from crawler.entry import Entry

MAX_TEXT = 300  # characters
SITE_WORDS = 12

# These tell nodes apart without saying what they are about. A model would find "Page 12" nearer to
# "Page 13" than to "Page 80", and so invent a subject.
_ADDRESS = re.compile(r"https?://\S+|(?<!\S)[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}/?(?=\.?(?!\S))")
_WITH_DIGIT = re.compile(r"(?<![a-z])[a-z]*+\d[a-z\d]*", re.ASCII | re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")
_FILE_ENDING = re.compile(r"\.\w{2,5}$")


def plain(text: str) -> str:
    """Without numbers and addresses. Empty if no word is left."""
    text = _WITH_DIGIT.sub(" ", _ADDRESS.sub(" ", text[:MAX_TEXT]))
    return " ".join(text.split()) if _WORD.search(text) else ""


def text_of(entry: Entry) -> str:
    """Its title and its own first words. For a site, the main words of all its pages come first."""
    is_many_pages = bool(entry.evidence)
    main_words = sorted(islice(entry.words, SITE_WORDS)) if is_many_pages else []
    parts = (entry.label, entry.description, " ".join(main_words), entry.opening)
    return plain(". ".join(filter(None, dict.fromkeys(parts))))


def mention(entry: Entry, labels: Mapping[str, str], node: str) -> str:
    """What is known of a node from an entry that is linked with it. `labels` are a graph file's."""
    if node in labels:
        return plain(labels[node])
    link_text = entry.anchors[node][0] if node in entry.anchors else ""
    return plain(link_text or _name_in_address(node))


def _name_in_address(node: str) -> str:
    """A wiki's address holds the title, and many others hold a few words of it."""
    if "://" not in node:
        return ""
    address = urlsplit(node)
    _, _, title = address.query.partition("title=")
    name = title.partition("&")[0] or address.path.rstrip("/").rpartition("/")[2]
    if name.startswith("@"):
        return ""  # an account's name is no subject
    return re.sub("[-_+]", " ", _FILE_ENDING.sub("", unquote(name)))
