"""The link indexes in `index-1` were built in format 1. Every later version must read them."""

from pathlib import Path

import pytest

from tests.support.server import page

PAGE = "https://www.ann.example/post?p=1"


@pytest.mark.parametrize(
    ("name", "seed", "hints"),
    [
        ("hosts", "ann.example", {"bob.example": 1, "xn--blbr-roah.example": 0.5}),
        ("hosts", "bob.example", {"ann.example": 1, "xn--blbr-roah.example": 0.5}),
        ("named", "bob.example", {"ann.example": 1}),
    ],
)
def test_sites(crawl, serve, name, seed, hints):
    proxy = serve({f"http://{seed}/": page()}).url
    index = Path(__file__).with_name("index-1") / name
    result = crawl(f"http://{seed}/", proxy=proxy, link_index=index, budget=1)
    assert result.entries[seed].hints == hints


def test_other_names(crawl, tmp_path):
    (tmp_path / "graph").write_text(f"Zoë {PAGE}\n", encoding="utf-8")
    index = Path(__file__).with_name("index-1") / "named"
    result = crawl(PAGE, graph=tmp_path / "graph", link_index=index)
    assert result.entries[PAGE].hints == {"Zoë": 1}
