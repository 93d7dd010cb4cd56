"""What a whole search shows about which site is which, where no single read can.

The search is run again with these findings, so that no read depends on what was read before it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from crawler import urls
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.base import Searched
from crawler.sources.web.platforms import Platforms
from crawler.sources.web.twins import Suspects

MAX_ADDRESSES = 3  # tried for a site that has no front page
SEVERAL = 3  # users of one host, or domains that lead to one site
MANY = 6  # users of a host that is also a site of its own
# With these, the front page is missing, but the rest of its host may be there.
NO_FRONT_PAGE = (Problem.GONE, Problem.FORBIDDEN, Problem.NOT_HTML, Problem.NOT_RECORDED)
# With these, it is there and keeps us out, and its users' pages will too.
CLOSED = (Problem.ROBOTS, Problem.BOT_WALL, Problem.WALL, Problem.SCRIPT_SHELL)


@dataclass(frozen=True, slots=True)
class Findings:
    platforms: tuple[str, ...] = ()  # rules, as for --platform
    addresses: Mapping[str, Sequence[str]] = field(default_factory=dict)  # of unread sites
    taken_over: frozenset[str] = frozenset()
    twins: Suspects = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class SharedHost:
    """A site whose subdomains or folders look like those of different people."""

    rule: str
    users: int
    certain: bool  # enough to split it

    @property
    def name(self) -> str:
        return self.rule.removeprefix("*.").partition("/")[0]


def shared_hosts(
    platforms: Platforms, seeds: Sequence[str], searched: Searched
) -> Iterator[SharedHost]:
    """`seeds` are the addresses that the user gave."""
    users: dict[str, set[str]] = defaultdict(set)
    linkers: dict[str, set[str]] = defaultdict(set)
    sites = {}
    of_seeds = {found[0] for found in map(platforms.user, seeds) if found}
    links = [("", seed) for seed in seeds]
    for member in searched.members & searched.entries.keys():
        entry = searched.entries[member]
        links += [(member, url) for found in entry.evidence.values() for _, url in found]
        own = entry.notes.get("own", ())
        links += [("", url) for url in own if (platforms.user(url) or [""])[0] in of_seeds]
    for member, url in links:
        if found := platforms.user(url):
            users[found[0]].add(found[1])
            linkers[found[0]].add(member)
            sites[found[0]] = platforms.site(url)
    for rule in sorted(users):
        count, by_subdomain = len(users[rule]), rule.startswith("*.")
        host = searched.entries.get(sites[rule], Entry())
        if rule in of_seeds:
            if by_subdomain or count >= SEVERAL:
                yield SharedHost(rule, count, by_subdomain and count >= SEVERAL)
        elif count >= SEVERAL and host.problem not in CLOSED:
            if sites[rule] in searched.aliases or host.problem in (
                *NO_FRONT_PAGE,
                Problem.UNREACHABLE,
            ):
                yield SharedHost(rule, count, by_subdomain or len(linkers[rule]) > 1)
            elif len(linkers[rule]) > 1:
                # A university or a company links to its own parts. A platform has too many.
                listed = set(map(platforms.user, host.notes.get("own", ())))
                strangers = sum((rule, user) not in listed for user in users[rule])
                yield SharedHost(rule, count, by_subdomain and strangers >= MANY)


def other_addresses(
    searched: Searched, tried: Callable[[str, Entry], Sequence[str]]
) -> dict[str, Sequence[str]]:
    """For each unread site, the addresses at which others link to it, the most linked first."""
    unread = {site: entry for site, entry in searched.entries.items() if not entry.known}
    linked: dict[str, Counter[str]] = defaultdict(Counter)
    for node, entry in searched.entries.items():
        for site in entry.evidence.keys() & unread.keys():
            linked[site].update({url for _, url in entry.evidence[site]})
        if not entry.known and (url := entry.notes.get("moved_to")):
            linked[node][url] += 1
    found: dict[str, Sequence[str]] = {}
    for site, counts in linked.items():
        links = sorted(counts, key=lambda url: (-counts[url], len(url), url))
        choices = [front_at(site, url) for url in links]
        if unread[site].problem in (*NO_FRONT_PAGE, Problem.ROBOTS):
            choices += [url for url in links if not urls.is_file(url)]
        failed = tried(site, unread[site])
        if untried := [url for url in dict.fromkeys(choices) if url not in failed]:
            found[site] = untried[:MAX_ADDRESSES]
    return found


def taken_over(platforms: Platforms, searched: Searched) -> set[str]:
    """Unrelated domains that all lead to a site which links to no member: a buyer's, not theirs."""
    arrivals = defaultdict(list)
    for old, new in searched.aliases.items():
        name, new_name = platforms.name(old), platforms.name(new)
        apart = searched.members.isdisjoint(searched.entries.get(new, Entry()).out)
        if apart and name not in new_name and new_name not in name:
            arrivals[new].append(old)
    groups = (old for old in arrivals.values() if len(set(map(platforms.name, old))) >= SEVERAL)
    return {node for group in groups for node in group}


def front_at(site: str, url: str) -> str:
    """The site's front page on the host of this address."""
    space = site[len(urls.authority(site)) :]
    if space and urls.path(url).rstrip("/").lower() == space.lower():
        return url
    return f"{urls.origin(url)}{space}/"
