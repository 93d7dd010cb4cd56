"""Reads the rules of a robots.txt file, and matches addresses against them, by RFC 9309."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote, unquote_to_bytes

TOKEN = "coterie"  # the name that rules for us are written under

_LINE = re.compile(r"\s*([a-z]+(?:[- ]agent|[- ]delay)?)\s*[:\s]\s*([^#]*)", re.IGNORECASE)
_AGENT = re.compile(r"[\w*-]*")
_DISALLOW = ("disallow", "dissallow", "dissalow", "disalow", "diasllow", "disallaw")
_PRINTABLE = bytes(range(33, 127))
# These three have a meaning in a rule. As mere content, each is spelt as a letter that no byte is.
_CONTENT_SLASH = "\u0100"
_AS_CONTENT = str.maketrans({"/": _CONTENT_SLASH, "?": "\u0101", "*": "\u0102"})


@dataclass(frozen=True, slots=True)
class Rule:
    length: int  # the longest rule that matches decides
    allows: bool
    pieces: list[str]  # what stands between its stars
    anchored: bool  # it ends in a dollar sign

    @classmethod
    def parse(cls, pattern: str, allows: bool) -> Self:
        path, mark, query = pattern.removesuffix("$").partition("?")
        spelt = "*".join(map(_spell_path, path.split("*")))
        spelt += mark + "*".join(map(_spell, query.split("*")))
        length = len(quote(unquote_to_bytes(pattern), safe=_PRINTABLE))
        return cls(length, allows, spelt.split("*"), pattern.endswith("$"))

    def matches(self, target: str) -> bool:
        if not target.startswith(self.pieces[0]):
            return False
        at = len(self.pieces[0])
        for piece in self.pieces[1:]:
            if (found := target.find(piece, at)) < 0:
                return False
            at = found + len(piece)
        if not self.anchored or at == len(target):
            return True
        return len(self.pieces) > 1 and target.endswith(self.pieces[-1])


@dataclass(slots=True)
class Rules:
    rules: list[Rule] = field(default_factory=list)
    delay: float = 0.0  # seconds

    def allow(self, url: str) -> bool:
        if not self.rules:
            return True
        path, mark, query = ("/" + url.split("/", 3)[3]).partition("#")[0].partition("?")
        # In a query a slash is the same whether escaped or not. A rule's star can reach into the
        # query with either spelling.
        target = _spell_path(path) + mark + _spell(query)
        targets = {target, _spell_path(path) + mark + _spell(query).replace(_CONTENT_SLASH, "/")}
        matching = (rule for rule in self.rules for each in targets if rule.matches(each))
        best = max(((rule.length, rule.allows) for rule in matching), default=(0, True))
        return best[1] or target == "/robots.txt"


def parse(text: str, token: str) -> Rules:
    """The rules for the crawler with this name, or else those for all.

    Only a rule ends a run of User-agent lines (section 2.2.4). A Crawl-delay among them holds for
    the agents above it.
    """
    groups: dict[str, Rules] = {}
    current: dict[str, Rules] = {}
    after_rule = False
    for line in filter(None, map(_LINE.match, re.split("[\r\n]", text))):
        name, value = re.sub("[- ]", "", line[1].lower()), line[2].strip()
        if name == "useragent":
            current, after_rule = {} if after_rule else current, False
            if (agent := _AGENT.findall(value)[0].lower()) in (token, "*"):
                current[agent] = groups.setdefault(agent, Rules())
        elif name == "allow" or name in _DISALLOW:
            after_rule = True
            for group in current.values() if value else ():
                group.rules.append(Rule.parse(value, name == "allow"))
        elif name == "crawldelay":
            with suppress(ValueError):
                for group in current.values() if 0 <= float(value) < math.inf else ():
                    group.delay = float(value)
    return groups.get(token) or groups.get("*") or Rules()


def _spell(text: str) -> str:
    """One spelling for all the ways to escape a text.

    Each byte is one letter, so that a star cannot end in the middle of an escape.
    """
    return unquote_to_bytes(text).decode("latin-1").translate(_AS_CONTENT)


def _spell_path(path: str) -> str:
    return "/".join(map(_spell, path.split("/")))
