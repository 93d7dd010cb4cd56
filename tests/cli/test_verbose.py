"""--verbose shows why a node was missed, and never a secret."""

import pytest

from tests.support.server import Answer, page, redirect


def test_each_step_is_logged_without_secrets(serve, cli):
    answers = [page("/"), Answer(status=503)]
    server = serve(
        {
            "/robots.txt": "User-agent: *\nDisallow: /closed",
            "/start?api_key=opensesame": page("/old", "/closed", "/flaky"),
            "/old": redirect("/new"),
            "/flaky": lambda request: answers.pop(),
        }
    )
    seed = server.url.replace("//", "//ann:hunter2@") + "/start?api_key=opensesame"
    first, second = (cli("crawl", seed, "--delay", 0.01, "--verbose").err for _ in range(2))
    for line in (
        f"GET {server.url}/old",
        f"{server.url}/old: redirects to {server.url}/new",
        f"{server.url}/new: answered 404",
        f"{server.url}/flaky: trying again, because the server answered 503",
        f"{server.url}/closed: robots, because {server.url}/robots.txt forbids it",
        "keeping its delay of 0.01 s",
        "not in the cache",
    ):
        assert line in first
    assert f"{server.url}/flaky: taken from the cache" in second
    assert "hunter2" not in first + second
    assert "opensesame" not in first + second
    assert cli("crawl", seed, "--delay", 0).err == ""


@pytest.mark.parametrize("command", ["crawl", "map", "demo", "jobs run", "jobs serve", "worker"])
def test_every_command_that_fetches_has_the_flag(cli, command):
    assert "--verbose" in cli(*command.split(), "--help").out
