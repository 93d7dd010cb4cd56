"""Results that are put together without a crawl."""

from dataclasses import replace
from itertools import permutations

from crawler.entry import Entry
from crawler.problems import Problem
from crawler.results.result import Cost, Result
from detect.protocol import Level, Step, Stop

HOSTILE = [
    "</script><script>document.title = 'run'</script>",
    "<img src=http://127.0.0.1:9/x onerror=\"document.title = 'run'\"><!--",
    "=HYPERLINK(\"http://127.0.0.1:9/\", 'x')",
    "{{ 7 * 7 }} ]]> &amp; [bold]\x1b[2J\x00\ud800\ufffe\r\n\u202e",
    "+1, \N{SNOWMAN} " + "long" * 500,
]


def result(entries, members, **more):
    given = {
        "seeds": members[:1],
        "method": "auto",
        "source": "graph",
        "unit": "node",
        "stop": Stop("boundary", "The border was found."),
        "cost": Cost(len(entries), 7),
        "created_at": 1.8e9,
        **more,
    }
    return Result(members=members, entries=entries, **given)


def linked(*targets, **more):
    return Entry(out=dict.fromkeys(targets, 1.0), **more)


def villages():
    """Two cliques of sites that are members, a third at a wider level, a hub and a dead site."""
    names = {
        "bakers": ["Rye", "Spelt", "Crumb", "Levain", "Oven", "Crêpe"],
        "birders": ["Wren", "Heron", "Plover", "Tern", "Gull", "Swift"],
        "cyclists": ["Spoke", "Saddle", "Cog", "Chain", "Pedal"],
    }
    ids = {name: f"site{n}.test" for n, name in enumerate(e for g in names.values() for e in g)}
    out = {node: {"hub.test": 1.0} for node in ids.values()}
    pairs = [pair for group in names.values() for pair in permutations(group, 2)]
    for source, target in [*pairs, ("Rye", "Wren"), ("Spoke", "Heron")]:
        out[ids[source]][ids[target]] = 1.0
    out[ids["Rye"]].update({"dead.test": 1.0, ids["Spelt"]: 2.5})
    entries = {
        node: Entry(
            out[node],
            label=name,
            url=f"https://{node}/",
            evidence={to: [[f"https://{node}/links/", f"https://{to}/"]] for to in out[node]},
        )
        for name, node in ids.items()
    }
    entries["hub.test"] = Entry(label="The Hub")
    entries["dead.test"] = Entry(problem=Problem.GONE, detail="the server answered 404")
    order = list(ids.values())
    return result(
        entries,
        order[:12],
        source="web",
        unit="site",
        boundary=["hub.test", "dead.test", ids["Spoke"]],
        hubs=["hub.test"],
        confidence={node: 1 - rank / 50 for rank, node in enumerate(order[:12])},
        levels=[Level(order[:size], size / 20) for size in (6, 12, 17)],
        trace=[Step(node, size / 20) for size, node in enumerate(order, 1)],
        measure="cohesion",
        problems={"gone": 1},
    )


def hostile():
    """A clique with the worst of the web in each id, title, address and message."""
    ids = ["javascript:document.title='run'", *(f"{text}id" for text in HOSTILE)]
    entries = {
        node: Entry(
            {other: 1.0 for other in [*ids, "@out"] if other != node},
            label=title,
            url="javascript:alert(1)",
            evidence={other: [["data:text/html,x", "javascript:1"]] for other in ids},
        )
        for node, title in zip(ids, [*HOSTILE, "__proto__"], strict=True)
    }
    entries["@out"] = Entry(problem=Problem.UNREACHABLE, detail=HOSTILE[1])
    return result(
        entries,
        ids,
        boundary=["@out"],
        levels=[Level(ids[:3], 0.5), Level(ids, 1.0)],
        trace=[Step(node, score) for score, node in enumerate(ids)],
        notes=HOSTILE,
        settings={"exclude": HOSTILE[:2]},
    )


def annotated():
    """The villages after a study: with decisions, columns, anchors, languages and feeds."""
    found = villages()
    entries = dict(found.entries)
    for number, node in enumerate(found.members):
        entries[node] = replace(
            entries[node],
            words={"bread" if number < 6 else "birds": 5, "blog": 9},
            language="en-GB" if number % 4 else "fr",
            feed=f"https://{node}/feed?a&b" if number != 1 else "javascript:1",
            anchors={to: [f"My friend {to}", "blogroll"] for to in entries[node].out},
        )
    columns = {
        node: {"tags": "old, good" if number < 5 else "new", "start": str(number), "=x": "@y"}
        for number, node in enumerate(found.members[:9])
    }
    columns["site1.test"].update(tags=HOSTILE[1], note=f"{HOSTILE[2]}\n{HOSTILE[0]}\u202e")
    decided = {"kept": ["site11.test"], "dropped": ["site12.test"], "study": HOSTILE[0]}
    return replace(found, entries=entries, columns=columns, colour_by="tags", **decided)
