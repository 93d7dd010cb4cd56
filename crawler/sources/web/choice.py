"""Pages or sites for a crawl's seeds, and how that choice is corrected after a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from crawler import urls
from crawler.cache.oracle import Oracle
from crawler.entry import Entry
from crawler.options import exclusions
from crawler.sources.base import Choice, Review, Searched, Wanted
from crawler.sources.context import Context
from crawler.sources.web import copies, findings, redirects, twins
from crawler.sources.web.findings import Findings
from crawler.sources.web.links.notes import on_skipped_links
from crawler.sources.web.pages import Pages
from crawler.sources.web.platforms import Platforms
from crawler.sources.web.seeds import NO_SERVER
from crawler.sources.web.sites import Sites


@dataclass(frozen=True, slots=True)
class Seed:
    typed: str  # as an id
    answering: str  # the spelling of it that answered
    final: str  # where that leads
    links: Sequence[str]  # of that page


@dataclass(frozen=True, slots=True)
class Web:
    """One way to read the web from these seeds. A review of a search may give a better one."""

    context: Context
    pages: Pages
    seeds: Sequence[Seed]
    notes: Sequence[str] = ()
    found: Findings = field(default_factory=Findings)
    oracles: dict[str, Oracle] = field(default_factory=dict)  # of sites, shared by all searches

    def choice(self) -> Choice:
        unit, why = self.context.options.unit, []
        if unit == "auto":
            fronts = all(self.pages.platforms.is_front(seed.answering) for seed in self.seeds)
            unit, kind = ("site", "a") if fronts else ("page", "not a")
            why = [f"The seed is {kind} front page, so the nodes are {unit}s (see --unit)."]
        choice = self._sites() if unit == "site" else self._pages()
        detours = (self._detour(seed, unit) for seed in self.seeds)
        return replace(choice, notes=[*self.notes, *why, *filter(None, detours)])

    def _detour(self, seed: Seed, unit: str) -> str:
        site = self.pages.platforms.site
        same = twins.loose_address(seed.answering) == twins.loose_address(seed.final)
        if unit == "site" and site(seed.answering) == site(seed.final):
            same = same or redirects.is_home(seed.final) or not urls.is_front_page(seed.answering)
        if not same:
            return f"The seed {seed.typed} leads to {seed.final}."
        if urls.authority(seed.typed) != urls.authority(seed.answering):
            return f"The seed {seed.typed} cannot be read, so the crawl starts at {seed.answering}."
        return ""

    def _pages(self) -> Choice:
        pages = self.pages.with_changes(found=self.found)
        if self.context.options.scope == "site":
            addresses = (url for seed in self.seeds for url in (seed.answering, seed.final))
            pages.home_sites = set(map(pages.platforms.site, addresses))
        seeds = [seed.answering for seed in self.seeds]
        return Choice(pages, seeds, review=partial(self._review_pages, pages))

    def _sites(self) -> Choice:
        options = self.context.options
        platforms = Platforms([*options.platform, *self.found.platforms])
        # From a front page, the site itself checks where it leads.
        starts = [
            seed.answering if platforms.is_front(seed.answering) else seed.final
            for seed in self.seeds
        ]
        entrances: dict[str, list[str]] = {}
        for url in sorted({*starts, *(seed.final for seed in self.seeds)}, key=_preference):
            site = platforms.site(url)
            both = [findings.front_at(site, url), *([] if urls.is_file(url) else [url])]
            entrances.setdefault(site, list(dict.fromkeys(both)))
        pages = self.pages.with_changes(platforms, self._excluded(platforms, entrances))
        pages.checks_canonical = False
        plain = all(seed.final.startswith("http:") for seed in self.seeds)
        scheme = "http" if plain else "https"
        sites = Sites(self.context, pages, scheme, entrances, self.found, self.oracles)
        review = partial(self._review_sites, sites, platforms, starts)
        return Choice(sites, list(map(platforms.site, starts)), (), review, self.found.platforms)

    def _excluded(
        self, platforms: Platforms, entrances: Mapping[str, Sequence[str]]
    ) -> Wanted | None:
        """Which pages of sites are excluded. No pattern excludes a seed, or all of its site."""
        patterns = self.context.options.exclude
        matcher = partial(exclusions.matcher, identify=self.pages.identify)
        narrow = [each for each in patterns if not any(map(matcher([each]), entrances))]
        on_others, on_seeds = matcher(patterns), matcher(narrow)

        def excluded(url: str) -> bool:
            own = entrances.get(platforms.site(url))
            return on_others(url) if own is None else url not in own and on_seeds(url)

        return excluded if patterns else None

    def _review_pages(self, pages: Pages, searched: Searched) -> Review:
        excluded = exclusions.matcher(self.context.options.exclude, pages.identify)
        found = self._with_twins(searched, lambda url: pages.in_scope(url) and not excluded(url))
        missing, same = copies.find({url: e for url, e in searched.entries.items() if e.known})
        found = replace(
            found,
            strays=found.strays | findings.crowded(searched),
            twins={**same, **found.twins},
            missing=found.missing | missing,
        )
        notes = self._on_missed_links(searched, "page")
        return Review(None if found == self.found else replace(self, found=found).choice(), notes)

    def _review_sites(
        self, sites: Sites, platforms: Platforms, starts: Sequence[str], searched: Searched
    ) -> Review:
        old = self.found
        links = {start: seed.links for start, seed in zip(starts, self.seeds, strict=True)}
        hosts = list(findings.shared_hosts(platforms, links, searched))
        hints = [
            f"All of {host.name} is taken for one site. If different authors share it, "
            f"add --platform '{host.rule}'."
            for host in hosts
        ]
        hints += self._on_missed_links(searched, "site")
        if split := [host for host in hosts if host.certain and host.rule not in old.platforms]:
            notes = [
                f"{host.name} seems to be shared by many authors, so each is taken for a site, "
                f"as with --platform '{host.rule}'."
                for host in split
            ]
            # The other findings are about ids that these rules may change.
            found = Findings((*old.platforms, *(host.rule for host in split)))
            return Review(replace(self, found=found, notes=[*self.notes, *notes]).choice(), hints)

        def tried(site: str, entry: Entry) -> Sequence[str]:
            spellings = sites.spellings(site)
            spent = entry.known or entry.problem in NO_SERVER
            return [entry.url, *(spellings if spent else spellings[:1])]

        excluded = exclusions.matcher(self.context.options.exclude, sites.identify)
        found = replace(
            self._with_twins(searched, lambda site: not excluded(site)),
            addresses=findings.favoured_addresses(searched)
            | findings.other_addresses(searched, old.addresses, tried),
            strays=old.strays | findings.taken_over(platforms, searched),
        )
        return Review(None if found == old else replace(self, found=found).choice(), hints)

    def _on_missed_links(self, searched: Searched, unit: str) -> list[str]:
        skipped = on_skipped_links(searched.entries, unit, self.context.options)
        return [*skipped, *self.pages.rendering.advice(searched.entries.values())]

    def _with_twins(self, searched: Searched, wanted: Wanted) -> Findings:
        read = {node: entry for node, entry in searched.entries.items() if entry.known}
        linked = {node for member in searched.members & read.keys() for node in read[member].out}
        unread = filter(wanted, linked - searched.entries.keys() - searched.aliases.keys())
        suspects = dict(self.found.twins)
        for node, others in twins.suspects(read, unread).items():
            suspects[node] = list(dict.fromkeys([*suspects.get(node, ()), *others]))
        return replace(self.found, twins=suspects)


def _preference(url: str) -> tuple[int, str]:
    return len(url), url
