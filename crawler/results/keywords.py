"""What a set of nodes is about: the words that set it apart, and its languages."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import log

from crawler.entry import Entry
from crawler.words.split import words

Words = Mapping[str, Mapping[str, float]]  # by node: how much each word says about it, up to 1

MOST_KEYWORDS = 10
IN_TITLE, IN_DESCRIPTION, IN_TEXT = 1.0, 0.7, 0.6  # the last is for a text's most frequent word
LEAST_SHARE = 0.04  # of the nodes must use a keyword, and at least two
LEAST_EVIDENCE = 6.6  # of the G-test: chance gives as much to one word in a hundred
LEAST_SCORE = 0.08  # as a share of the best word's
FEWEST_TO_COMPARE = 5  # with fewer other nodes, the most used words are taken untested
# A title that is only an address would give words such as "com" and "blogspot".
_ADDRESS = re.compile(r"(https?://)?[\w.-]+\.[a-z]{2,}(/\S*)?", re.ASCII)


def words_of(entries: Mapping[str, Entry]) -> Words:
    """Nodes without any word are left out."""
    # Chinese is split by what repeats, which all the titles together show better than one.
    likely = set(words("\n".join(f"{e.label}\n{e.description}" for e in entries.values())))
    found = {}
    for node, entry in entries.items():
        most = max(entry.words.values(), default=1)
        own = {word: IN_TEXT * (count / most) ** 0.5 for word, count in entry.words.items()}
        title = "" if _ADDRESS.fullmatch(entry.label) else entry.label
        for text, weight in ((entry.description, IN_DESCRIPTION), (title, IN_TITLE)):
            own.update((word, weight) for word in words(text) if word in likely)
        if own:
            found[node] = own
    return _plurals_joined(found)


def _plurals_joined(known: Words) -> Words:
    """Where both index and indexes occur, the one that more nodes use stands for both."""
    users = Counter(word for own in known.values() for word in own)
    same = {}
    for plural in (word for word in users if word.endswith("s")):
        forms = (plural[:-1], plural.removesuffix("es"), re.sub("ies$", "y", plural))
        if singular := next((form for form in forms if form != plural and form in users), None):
            rarer, commoner = sorted((plural, singular), key=users.__getitem__)
            same[rarer] = commoner
    joined: dict[str, dict[str, float]] = {node: {} for node in known}
    for node, own in known.items():
        for word, weight in sorted(own.items(), key=lambda each: each[1]):  # the highest stays
            joined[node][same.get(word, word)] = weight
    return joined


def keywords(known: Words, nodes: Iterable[str], others: Iterable[str]) -> list[str]:
    """The words that `nodes` use and `others` do not, the best first."""
    return _distinctive(_usage(known, nodes), _usage(known, others))


def keywords_of_groups(
    known: Words, groups: Sequence[Sequence[str]], others: Iterable[str] = ()
) -> list[list[str]]:
    """For each group, the words that set it apart from the other groups and from `others`."""
    everyone = _usage(known, [*(node for nodes in groups for node in nodes), *others])
    found = []
    for own in (_usage(known, nodes) for nodes in groups):
        rest = _Usage(
            everyone.nodes - own.nodes,
            {word: everyone.users[word] - count for word, count in own.users.items()},
            {word: everyone.weight[word] - weight for word, weight in own.weight.items()},
        )
        found.append(_distinctive(own, rest))
    return found


def languages(entries: Mapping[str, Entry], nodes: Iterable[str]) -> list[tuple[str, int]]:
    """The languages of those nodes that have one, with how many use each. The most used first."""
    tags = (language_of(entries.get(node)) for node in nodes)
    return Counter(filter(None, tags)).most_common()


def language_of(entry: Entry | None) -> str:
    """Without its region or script, so that en-GB and en-US count as one."""
    return entry.language.partition("-")[0].lower() if entry else ""


@dataclass(frozen=True)
class _Usage:
    nodes: int
    users: Mapping[str, int]  # how many nodes use each word
    weight: Mapping[str, float]  # summed over those


def _usage(known: Words, nodes: Iterable[str]) -> _Usage:
    worded = [known[node] for node in nodes if node in known]
    weight: dict[str, float] = {}
    for own in worded:
        for word, each in own.items():
            weight[word] = weight.get(word, 0.0) + each
    return _Usage(len(worded), Counter(word for own in worded for word in own), weight)


def _distinctive(own: _Usage, rest: _Usage) -> list[str]:
    """A word scores p log(p / q), where p and q are its mean weights here and in the rest."""
    scores = {}
    for word, users in own.users.items():
        if users < max(2, LEAST_SHARE * own.nodes):
            continue
        here = own.weight[word] / own.nodes
        # A word that the rest never use counts as used a little, the less the more they are.
        there = (rest.weight.get(word, 0.0) + 0.5 * here) / (rest.nodes + 1)
        evidence = _g_test(users, own.nodes, rest.users.get(word, 0), rest.nodes)
        if here >= 1.5 * there and (evidence >= LEAST_EVIDENCE or rest.nodes < FEWEST_TO_COMPARE):
            scores[word] = round(here * log(here / there), 9)
    best = sorted(scores, key=lambda word: (-scores[word], word))[:MOST_KEYWORDS]
    return [word for word in best if scores[word] >= LEAST_SCORE * scores[best[0]]]


def _g_test(users: int, nodes: int, other_users: int, other_nodes: int) -> float:
    """How unlikely it is that both sets use a word equally often."""
    share = (users + other_users) / (nodes + other_nodes)
    cells = (
        (users, nodes * share),
        (nodes - users, nodes * (1 - share)),
        (other_users, other_nodes * share),
        (other_nodes - other_users, other_nodes * (1 - share)),
    )
    return 2 * sum(seen * log(seen / expected) for seen, expected in cells if seen)
