import json
from types import SimpleNamespace

import pytest

from tests.support.postgres import cluster, location, postgres  # noqa: F401 (fixtures)
from tests.support.server import Answer, page


@pytest.fixture
def web(serve):
    """Two cliques with one link between them, and /far, which nothing links to."""
    groups = [[f"/{group}/{member}" for member in range(8)] for group in "ab"]
    links = {node: [to for to in group if to != node] for group in groups for node in group}
    links["/a/2"].append("/b/1")
    links["/far"] = ["/a/0", "/b/0"]

    def answer(request):
        site.before(request)
        if request.target not in links:
            return Answer(status=404)
        return Answer(page(*links[request.target], title=f"Page {request.target}"))

    server = serve(fallback=answer)
    site = SimpleNamespace(server=server, url=server.url, links=links, before=lambda request: None)
    return site


@pytest.fixture
def run(cli):
    """A command that must succeed, and its JSON. `ids` are the members' without the origin."""

    def command(*arguments):
        outcome = cli(*arguments, "--format", "json")
        assert outcome.code == 0, outcome.err
        document = json.loads(outcome.out)
        listed = (each["id"] for each in document.get("members", ()))
        paths = ["/" + node.split("/", 3)[3] if "://" in node else node for node in listed]
        return {**document, "ids": paths}

    return command
