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

import httpx

from crawler.entry import Entry
from crawler.sources.base import Searched
from crawler.sources.web import copies, findings, html, notices, twins
from crawler.sources.web.platforms import Platforms

sys.path.insert(0, str(Path(__file__).parents[1]))
from fixtures.blogs import build as blogs
from fixtures.manual import build as manual

DOC = Path("/usr/share/doc")
SIGN_IN_FORM = "/examples/sign-in/index.html"  # in Bootstrap's manual: it is a wall
HEADERS = httpx.Headers({"content-type": "text/html"})


def manuals():
    for path in sorted(DOC.rglob("*.html")):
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
        site: Entry(dict.fromkeys(links, 1.0), evidence=links, notes={"own": own[site]})
        for site, links in evidence.items()
    }


def alarms(bodies):
    """The number of pages, the alarms of each kind, and the hosts that a note asks about."""
    pages, found, platforms = {}, defaultdict(list), Platforms()
    for url, body in bodies.items():
        page = html.parse(url, body, HEADERS, html.LinkRules())
        if not page.alias_of and (notice := notices.notice(url, page, body, HEADERS)):
            found[notice.problem].append(url)
        notes = {"digest": twins.digest(body)}
        pages[url] = Entry(page.out, label=page.label, words=page.words, notes=notes)
    missing, same = copies.find(pages)
    found["gone"] += missing
    found["twin"] += [pair for pair in same.items() if bodies[pair[0]] != bodies[pair[1][0]]]
    sites = as_sites(pages, platforms)
    for nodes in (pages, sites):
        found["twin"] += twins.suspects(nodes, ()).items()
    searched = Searched(sites, {}, frozenset(sites))
    hosts = list(findings.shared_hosts(platforms, {}, searched))
    found["platform"] += [host.rule for host in hosts if host.certain]
    return len(pages), found, [host.name for host in hosts if not host.certain]


def main():
    total = 0
    for name, bodies in (("manuals", manuals()), ("fixtures", fixtures())):
        count, found, asked = alarms(dict(bodies))
        total += (raised := sum(map(len, found.values())))
        print(f"{name}: {count:,} pages, {raised} alarms, notes on {len(asked)} hosts", *asked)
        for kind, cases in found.items():
            for case in cases:
                print(f"  {kind}: {case}")
    sys.exit(total > 0)


if __name__ == "__main__":
    main()
