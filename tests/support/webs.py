"""Webs with planted communities, and the score of a result on them."""

import random

from tests.support.server import page


def planted(groups=4, size=20, inside=8, outside=0.5, seed=1, name="/g{group}/p{member}"):
    """Links by node, and the communities. `outside` is the chance of one link to another group."""
    rng = random.Random(seed)
    communities = [
        [name.format(group=group, member=member) for member in range(size)]
        for group in range(groups)
    ]
    links = {}
    for members in communities:
        others = [node for each in communities if each is not members for node in each]
        for node in members:
            links[node] = rng.sample([each for each in members if each != node], inside)
            if rng.random() < outside:
                links[node].append(rng.choice(others))
    return links, communities


def core_and_fringe(blogs=3000, friends=4, returned=0.5, unreadable=4, seed=1):
    """A web with no border. Each new blog links to a well linked one and to friends of its friends.

    Its `unreadable` further links lead to sites that have no entry here.
    """
    rng = random.Random(seed)
    links, ends = {0: [1], 1: [0]}, [0, 1]
    for blog in range(2, blogs):
        own = [rng.choice(ends)]
        for _ in range(int(friends * min(rng.paretovariate(2), 8) / 2)):
            own.append(rng.choice(links[rng.choice(own)] if rng.random() < 0.6 else ends))
        links[blog] = list(dict.fromkeys(own))
        for other in links[blog]:
            links[other] += [blog] * (rng.random() < returned)
            ends += [blog, other]
    for own in links.values():
        own += [blogs + int(4 * blogs * rng.random() ** 2) for _ in range(unreadable)]
    return links


def as_pages(links):
    return {node: page(*targets, title=f"Page {node}") for node, targets in links.items()}


def f1(found, truth):
    found, truth = set(found), set(truth)
    return 2 * len(found & truth) / (len(found) + len(truth))
