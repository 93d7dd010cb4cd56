"""A run from a service is refined with that service's own names for its nodes."""

import pytest

import coterie


@pytest.mark.parametrize("name", ["mastodon", "bluesky", "openalex"])
def test_keeping_by_address_and_growing(name, service):
    net = service(name)
    first = coterie.crawl(net.seed, delay=0, budget=3, **net.options)
    other = "W205" if name == "openalex" else "g2m5"
    address = net.api.node(other) if name == "mastodon" else net.seed.replace(net.names[0], other)
    kept = first.refine(keep=address)
    assert kept.members == [*first.members, net.api.node(other)]
    whole = kept.refine(budget=100)
    assert (whole.source, set(whole.members)) == (name, {*net.truth, net.api.node(other)})
    assert whole.refine(drop=address).dropped == [net.api.node(other)]
