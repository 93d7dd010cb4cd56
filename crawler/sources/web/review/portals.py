"""Finds answers that came from the user's own network, as a hotel's portal or an office filter's.

That hosts give one answer is not enough: expired domains lead to one buyer, and many servers
refuse in the same words. The network is blamed if one of these holds too:

- A seed, asked again, now gives that answer.
- Nearly all the hosts gave it, or several in a row, and did so for their robots.txt as well.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain, groupby

from crawler import urls
from crawler.errors import ReadError
from crawler.log import logger
from crawler.problems import Problem
from crawler.sources.base import Searched
from crawler.sources.web.fingerprints import likeness, rough_likeness
from crawler.sources.web.observation import Observation
from crawler.sources.web.page import Page
from crawler.sources.web.pages import Pages

SEVERAL = 3  # unrelated hosts
IN_A_ROW = 5
NEARLY_ALL = 0.75
# Many hosts, or all the pages of one, give these for reasons of their own.
EXPLAINED = (Problem.PARKED, Problem.BOT_WALL, Problem.MAINTENANCE, Problem.SERVER_ERROR)


async def find(
    pages: Pages, seeds: Sequence[str], searched: Searched, checked: set[str]
) -> set[str]:
    """The likeness of each such answer. `checked` gathers those that a seed was asked about."""
    found, shared = set(), set()
    may_ask = searched.may_read and not pages.options.replay  # a recording never changes
    for answer, given in _suspect_answers(pages).items():
        if _was_given_by_most(answer, given, pages, seeds):
            found.add(answer)
        elif may_ask and answer not in checked and _is_shared(given, searched):
            shared.add(answer)
    if shared:
        checked |= shared
        found |= shared & {await _new_answer_of_seed(pages, seeds, shared)}
    return found


async def take_back(pages: Pages, portals: frozenset[str]) -> None:
    """Nothing that a portal answered stays in the cache, and neither do its own pages."""
    own_hosts: set[str] = set()
    for oracle in (pages.oracle, pages.files.oracle):
        for url, page in oracle.fetched().items():
            if likeness(page.seen) in portals:
                own_hosts.update(map(urls.bare_host, [page.alias_of, *page.out]))
                await oracle.take_back(url)
    for url in pages.oracle.fetched():
        if urls.bare_host(url) in own_hosts:
            await pages.oracle.take_back(url)
    robots = pages.fetcher.robots.files
    for url, file in robots.fetched().items():
        if file.likeness in portals or urls.bare_host(url) in own_hosts:
            await robots.take_back(url)


def _suspect_answers(pages: Pages) -> dict[str, list[Page]]:
    """This crawl's answers that came more than once, by their likeness."""
    unexplained = (
        page for page in pages.oracle.fetched().values() if page.problem not in EXPLAINED
    )
    alike = chain.from_iterable(_repeated(unexplained, rough_likeness).values())
    return {answer: given for answer, given in _repeated(alike, likeness).items() if answer}


def _repeated(pages: Iterable[Page], key: Callable[[Observation], str]) -> dict[str, list[Page]]:
    groups = defaultdict(list)
    for page in pages:
        groups[key(page.seen)].append(page)
    return {name: group for name, group in groups.items() if len(group) > 1}


def _domain(url: str) -> str:
    return urls.registered(urls.hostname(url), only_icann=True) or urls.authority(url)


def _was_given_by_most(answer: str, given: list[Page], pages: Pages, seeds: Sequence[str]) -> bool:
    domains = {_domain(page.seen.url) for page in given if page.seen.same_as_robots_txt}
    links_to_seed = not set(map(urls.bare_host, seeds)).isdisjoint(
        map(urls.bare_host, given[0].out)
    )
    if len(domains) < SEVERAL or links_to_seed:
        return False
    own = {*map(_domain, seeds), *(_domain(page.alias_of) for page in given if page.alias_of)}
    answered = [
        (_domain(url), file.likeness)
        for url, file in pages.fetcher.robots.files.fetched().items()
        if file.known and _domain(url) not in own
    ]
    if len(domains) >= NEARLY_ALL * len({domain for domain, _ in answered} | domains):
        return True
    runs = groupby(answered, key=lambda pair: pair[1])
    return any(each == answer and len(set(run)) >= IN_A_ROW for each, run in runs)


def _is_shared(given: list[Page], searched: Searched) -> bool:
    """Whether two hosts gave it, or several nodes. One host's refusals are a matter for `Bans`."""
    if len({_domain(page.seen.url) for page in given}) > 1:
        return True
    nodes = [p for p in given if p.seen.url in searched.entries or p.seen.url in searched.aliases]
    with_same_links = Counter(frozenset(page.out) for page in nodes).values()
    return max(with_same_links, default=0) >= SEVERAL and given[0].problem != Problem.FORBIDDEN


async def _new_answer_of_seed(pages: Pages, seeds: Sequence[str], suspects: set[str]) -> str:
    """The likeness of what a seed answers now, if it gave none of the suspect answers before."""
    for seed in seeds:
        before = (await pages.oracle.entry(seed)).seen
        if before.status == 200 and likeness(before) not in suspects:
            logger.debug("%s: asking for it again, to see whether a portal answers", seed)
            with suppress(ReadError):
                return likeness((await pages.fetcher.page(seed)).seen)
    return ""
