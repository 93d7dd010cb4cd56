import asyncio
from functools import partial
from types import SimpleNamespace

import pytest

from crawler.engine.session import open_session
from crawler.net.meter import Meter
from crawler.options import Options
from crawler.sources.choose import choose_source
from tests.support.stand_ins import AppView, Catalogue, Fediverse
from tests.support.webs import planted


@pytest.fixture(autouse=True)
def no_keys(monkeypatch):
    monkeypatch.delenv("COTERIE_KEYS", raising=False)
    monkeypatch.delenv("OPENALEX_API_KEY", raising=False)


@pytest.fixture
def read(monkeypatch):
    """The entry of one seed, or those of several that are read at once, with no detector."""
    monkeypatch.setattr("crawler.net.retries.FIRST_BACKOFF", 0.002)

    async def run(seeds, options):
        async with open_session(options) as session:
            context = session.context(options, Meter())
            try:
                choice = await choose_source(context, seeds)
                entries = await asyncio.gather(*map(choice.source.read, choice.seeds))
                return entries if len(entries) > 1 else entries[0]
            finally:
                await context.close()

    return lambda *seeds, **given: asyncio.run(run(seeds, Options.parse({"delay": 0, **given})))


@pytest.fixture
def service(serve, crawl, read):
    """Serves three planted communities from a stand-in. `crawl` and `read` are aimed at it."""

    def start(name, links=None, page_size=100):
        pattern = "W{group}{member:02}" if name == "openalex" else "g{group}m{member}"
        default, communities = planted(groups=3, size=12, inside=6, outside=0.3, name=pattern)
        links = default if links is None else links
        first = next(iter(links))
        if name == "mastodon":
            servers = [serve(), serve()]
            api = Fediverse(links, lambda who: servers[ord(who[-1]) % 2].url, min(page_size, 80))
            options, seed = {"allow_private": True}, api.node(first)
        else:
            servers = [serve()]
            api = (AppView if name == "bluesky" else Catalogue)(links, page_size)
            options = {"base_url": servers[0].url}
            seed = {
                "bluesky": f"https://bsky.app/profile/{first}.bsky.social",
                "openalex": f"https://doi.org/10.1000/{first}",
            }[name]
        for server in servers:
            server.fallback = api
        started.append(api)
        return SimpleNamespace(
            name=name,
            api=api,
            servers=servers,
            seed=seed,
            names=communities[0],
            truth={api.node(each) for each in communities[0]},
            options=options,
            crawl=partial(crawl, **options),
            read=partial(read, **options),
            targets=lambda: [target for server in servers for target in server.targets],
        )

    started = []
    yield start
    assert not [error for api in started for error in getattr(api, "invalid", ())]
