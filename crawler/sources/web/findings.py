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
from crawler.sources.web.copies import Face
from crawler.sources.web.platforms import Platforms, User
from crawler.sources.web.twins import Suspects, loose_address

MAX_ADDRESSES = 5  # tried for a site that has no front page
SEVERAL = 3  # users of one host, or domains that lead to one site
MANY = 6  # users of a host that is also a site of its own
# With these, the front page is missing, but the rest of its host may be there.
NO_FRONT_PAGE = (Problem.GONE, Problem.FORBIDDEN, Problem.NOT_HTML, Problem.NOT_RECORDED)
# With these, it is there and keeps us out, and its users' pages will too.
CLOSED = (Problem.ROBOTS, Problem.BOT_WALL, Problem.WALL, Problem.SCRIPT_SHELL)


@dataclass(frozen=True, slots=True)
class Findings:
    platforms: tuple[str, ...] = ()  # rules, as for --platform
    # Of sites whose front page shows no links, or is not what the members link to.
    addresses: Mapping[str, Sequence[str]] = field(default_factory=dict)
    strays: frozenset[str] = frozenset()  # nodes that redirect to what is not their own
    twins: Suspects = field(default_factory=dict)
    missing: frozenset[Face] = frozenset()  # what sites show in place of a page that they lack


@dataclass(frozen=True, slots=True)
class SharedHost:
    """A site whose subdomains or folders look like those of different people."""

    rule: str
    certain: bool  # enough to split it

    @property
    def name(self) -> str:
        return self.rule.removeprefix("*.").partition("/")[0]


def shared_hosts(
    platforms: Platforms, seeds: Mapping[str, Sequence[str]], searched: Searched
) -> Iterator[SharedHost]:
    """`seeds` are the addresses that the user gave, each with the links of its page."""
    seed_sites = set(map(platforms.site, seeds))
    own = {user for seed in seeds if (user := platforms.user(seed))}
    linkers: dict[str, dict[User, set[str]]] = defaultdict(lambda: defaultdict(set))
    links = [(platforms.site(seed), [seed, *seeds[seed]]) for seed in seeds]
    for member in searched.members & searched.entries.keys():
        entry = searched.entries[member]
        links.append((member, [url for found in entry.evidence.values() for _, url in found]))
        links.append((member, entry.notes.get("own", [])))
    for member, addresses in links:
        for linked in filter(None, map(platforms.user, addresses)):
            if linked.site != member or any(linked.rule == each.rule for each in own):
                linkers[linked.rule][linked].add(member)
    for rule, users in sorted(linkers.items()):
        site, by_subdomain = next(iter(users)).site, rule.startswith("*.")
        host, several = searched.entries.get(site, Entry()), len(users) >= SEVERAL
        if not own.isdisjoint(users):
            if by_subdomain or several:
                no_front = bool(host.url) and platforms.user(host.url) is not None
                # One author may have a few subdomains, and any number of plain folders.
                alone = all(users[user] == {site} for user in users.keys() - own)
                enough = len(users) >= SEVERAL + alone
                has_prefix = not rule.endswith(f"{site}/*")
                yield SharedHost(rule, enough and (has_prefix or no_front))
        elif several and host.problem not in CLOSED:
            # The parts of one organisation are mostly linked by the few who write about it.
            independent = _independent(users) >= SEVERAL
            of_seeds = sum(not seed_sites.isdisjoint(each) for each in users.values()) >= SEVERAL
            if site in searched.aliases or not host.known:
                yield SharedHost(rule, by_subdomain or independent or of_seeds)
            elif independent or of_seeds:
                # It also links to its own parts, while a platform has too many.
                strangers = users.keys() - map(platforms.user, host.notes.get("own", ()))
                # The users that one member alone links to count as one, under that member's name.
                backed = {min(users[user]) if len(users[user]) == 1 else user for user in strangers}
                yield SharedHost(rule, by_subdomain and independent and len(backed) >= MANY)


def _independent(linkers: Mapping[User, set[str]]) -> int:
    """How many of the users are each linked by a different member."""
    used: set[str] = set()
    for members in sorted(map(sorted, linkers.values()), key=lambda each: (len(each), each)):
        used.update([member for member in members if member not in used][:1])
    return len(used)


def other_addresses(
    searched: Searched,
    earlier: Mapping[str, Sequence[str]],
    tried: Callable[[str, Entry], Sequence[str]],
) -> dict[str, Sequence[str]]:
    """For each site that shows no links, the addresses at which others link to it."""
    empty = {site: entry for site, entry in searched.entries.items() if not entry.out}
    linked: dict[str, Counter[str]] = defaultdict(Counter)
    for node, entry in searched.entries.items():
        for site in entry.evidence.keys() & empty.keys():
            linked[site].update({url for _, url in entry.evidence[site]})
        if not entry.out and (url := entry.notes.get("moved_to")):
            linked[node][url] += 1
    found = dict(earlier)
    for site, counts in linked.items():
        links = sorted(counts, key=lambda url: (-counts[url], len(url), url))
        choices = [front_at(site, url) for url in links]
        if empty[site].problem in (*NO_FRONT_PAGE, Problem.ROBOTS):
            choices += [url for url in links if not urls.is_file(url)]
        failed = tried(site, empty[site])
        if untried := [url for url in dict.fromkeys(choices) if url not in failed]:
            found[site] = list(dict.fromkeys([*earlier.get(site, ()), *untried]))[:MAX_ADDRESSES]
    return found


def favoured_addresses(searched: Searched) -> dict[str, Sequence[str]]:
    """For a site that links to no member, a subdomain or folder that most members know it by."""
    linked: dict[str, Counter[str]] = defaultdict(Counter)
    for member in searched.members & searched.entries.keys():
        for site, found in searched.entries[member].evidence.items():
            linked[site].update({url for _, url in found})
    favoured: dict[str, Sequence[str]] = {}
    for site, counts in linked.items():
        entry = searched.entries.get(site, Entry())
        url = min(counts, key=lambda url: (-counts[url], url))
        if entry.out and counts[url] > max(1, counts.total() / 2):
            read = set(map(loose_address, [site, *entry.notes.get("pages", ())]))
            is_home = url.endswith("/") and urls.path(url).count("/") <= 2
            if (
                is_home
                and loose_address(url) not in read
                and searched.members.isdisjoint(entry.out)
            ):
                favoured[site] = [url]
    return favoured


def taken_over(platforms: Platforms, searched: Searched) -> set[str]:
    """Unrelated domains that lead to one site, which is a buyer's and not theirs.

    There must be two, and one more for each member that the page they lead to links to. One is
    enough if it leads to a mere folder or subdomain there, and has joined with no link to a member.
    """
    led = [(old, new, searched.entries.get(new, Entry())) for old, new in searched.aliases.items()]
    lodgers = set()
    for site, entry in searched.entries.items():
        if entry.known and entry.url and (host := platforms.site(entry.url)) != site:
            led.append((site, host, entry))
            lodgers.add(site)
    arrivals = defaultdict(list)
    for old, new, entry in led:
        name, new_name = platforms.name(old), platforms.name(new)
        if name not in new_name and new_name not in name:
            arrivals[new].append((old, name, len(searched.members & entry.out.keys())))
    return {
        old
        for group in arrivals.values()
        for old, _, ties in group
        if len({name for _, name, its in group if its == ties}) >= 2 + ties
        or (old in lodgers and not ties and old in searched.members)
    }


def crowded(searched: Searched) -> set[str]:
    """Pages that lead to the same page as several others with other addresses."""
    arrivals = defaultdict(list)
    for old, new in searched.aliases.items():
        if loose_address(old.partition("?")[0]) != loose_address(new.partition("?")[0]):
            arrivals[new].append(old)
    crowds = (group for group in arrivals.values() if len({*map(loose_address, group)}) >= SEVERAL)
    return {node for group in crowds for node in group}


def front_at(site: str, url: str) -> str:
    """The site's front page on the host of this address."""
    space = site[len(urls.authority(site)) :]
    if space and urls.path(url).rstrip("/").lower() == space.lower():
        return url
    return f"{urls.origin(url)}{space}/"
