"""Counts the false alarms of the web source's guesses, on pages that are all what they seem.

    apt-get install python3.11-doc postgresql-doc-15 sqlite3-doc
    python benchmarks/false_alarms.py

The pages are every manual under /usr/share/doc and the fixtures. No request is made. For platforms,
each manual is one member site with all its outside links, and so is each blog. Two files with the
same bytes are rightly twins. A note that asks whether a host is shared changes no result, and is
listed apart. Such hosts are not read, so their own pages cannot speak for them.
"""

import sys
from collections import defaultdict
from pathlib import Path
from urllib.parse import quote

from size import finish, sized

from crawler.net.headers import Headers
from crawler.net.reply import Reply
from crawler.sources.base import Searched
from crawler.sources.web import identity
from crawler.sources.web.judge import verdicts
from crawler.sources.web.judge.links import LinkRules
from crawler.sources.web.observe.answer import observe_page
from crawler.sources.web.page import Site
from crawler.sources.web.platforms import Platforms
from crawler.sources.web.review import copies, hosts

sys.path.insert(0, str(Path(__file__).parents[1]))
from fixtures.blogs import build as blogs
from fixtures.manual import build as manual

DOC = Path("/usr/share/doc")
SIGN_IN_FORM = "/examples/sign-in/index.html"  # in Bootstrap's manual: it is a wall
HEADERS = Headers.of({"content-type": "text/html"})


def manuals():
    for path in sorted(DOC.rglob("*.html"))[: sized(None, 200)]:
        package, *rest = path.relative_to(DOC).parts
        if path.is_file() and not path.as_posix().endswith(SIGN_IN_FORM):
            host = package.replace(".", "-").replace("+", "x")
            yield f"https://{host}.example/{quote('/'.join(rest))}", path.read_bytes()


def fixtures():
    for web in (blogs.build(), manual.build()):
        yield from ((url, text.encode()) for url, text in web.pages.items())


def as_sites(pages, platforms):
    evidence, own = defaultdict(lambda: defaultdict(list)), defaultdict(list)
    for url, page in pages.items():
        site = platforms.site(url)
        for link in page.out:
            if (other := platforms.site(link)) == site:
                own[site].append(link)
            else:
                evidence[site][other].append([url, link])
    return {
        site: Site(dict.fromkeys(links, 1.0), evidence=links, user_links=own[site])
        for site, links in evidence.items()
    }


def alarms(bodies):
    """The number of pages, the alarms of each kind, and the hosts that a note asks about."""
    pages, found, platforms = {}, defaultdict(list), Platforms()
    for url, body in bodies.items():
        page = verdicts.page_of(observe_page(url, Reply(200, HEADERS, body)), LinkRules())
        # A list that a script loads from a file is rightly empty, until that file is read.
        if page.problem and page.verdict.is_guess and not page.loads:
            found[page.problem].append(url)
        if page.known and not page.alias_of:
            pages[url] = page
    missing, same = copies.find(pages)
    found["gone"] += missing
    sites = as_sites(pages, platforms)
    same += identity.twin_pairs(pages)
    found["twin"] += [(one, other) for one, other in same if bodies[one] != bodies[other]]
    found["twin"] += identity.twin_pairs(sites)
    shared = list(hosts.shared_hosts(platforms, {}, Searched(sites, {}, frozenset(sites))))
    found["platform"] += [host.rule for host in shared if host.certain]
    return len(bodies), found, [host.name for host in shared if not host.certain]


def main():
    total = 0
    for name, bodies in (("manuals", manuals()), ("fixtures", fixtures())):
        count, found, asked = alarms(dict(bodies))
        total += (raised := sum(map(len, found.values())))
        print(f"{name}: {count:,} pages, {raised} alarms, notes on {len(asked)} hosts", *asked)
        for kind, cases in found.items():
            for case in cases:
                print(f"  {kind}: {case}")
    finish(total > 0)


if __name__ == "__main__":
    main()
