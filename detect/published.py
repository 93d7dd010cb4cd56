"""A method and a stop, joined into a detector."""

from collections.abc import Sequence

from detect.growth.method import Method, Phased, Reads
from detect.links import Node
from detect.protocol import HALTED, Detection, Halt, Outcome, Stop
from detect.settings import Settings
from detect.stopping.rule import Rule

_EXHAUSTED = Stop("exhausted", "Every node that could be reached and read has joined.")


def grow(
    method_type: type[Method], rule_type: type[Rule], seeds: Sequence[Node], settings: Settings
) -> Detection:
    method = method_type(seeds, settings)
    rule = rule_type(method)
    try:
        stop = yield from _run(method, rule)
    except Halt:
        stop = HALTED
    if stop.reason == "no-community":
        return Outcome(seeds, stop, method.trace, method.measure)
    members = list(method.members)
    if rule.keep is not None and rule.keep < len(members):
        members = members[: rule.keep]
        if stop.reason in ("exhausted", "size"):
            stop = Stop("boundary", rule.detail)
    if settings.drop_outward:
        members = _without_outward(method, members)
    return Outcome(list(dict.fromkeys([*seeds, *members])), stop, method.trace, method.measure)


def _run(method: Method, rule: Rule) -> Reads[Stop]:
    yield from method.start()
    if not method.record.members:
        return Stop("no-community", "The links of the seed could not be read.")
    if not method.record.m_in and not method.record.unread:
        return Stop("exhausted", "The seed has no links to follow.")
    if isinstance(method, Phased):
        stop = yield from _in_phases(method)
    else:
        stop = yield from _greedily(method, rule)
    return stop or Stop("size", f"The community has the {len(method.members):,} members asked for.")


def _greedily(method: Method, rule: Rule) -> Reads[Stop | None]:
    # The rule looks before the new boundary is read, which saves the last batch of reads.
    while not rule.is_met():
        if method.full:
            return None
        yield from method.read_boundary()
        if not method.record.candidates:
            return _EXHAUSTED
        rule.before_move()
        method.admit(method.next_move())
    return Stop("boundary", rule.detail)


def _in_phases(method: Phased) -> Reads[Stop | None]:
    objection = yield from method.run()
    if objection or method.full:
        return objection
    if not method.record.m_out:
        return _EXHAUSTED
    return Stop("boundary", f"No node that is left would raise the score, {method.measure}.")


def _without_outward(method: Method, members: list[Node]) -> list[Node]:
    """Bagrow's variant (section V): drop the members with Ω > 0, unless C would split.

    It is done once, at the end, because every member of a young community is outward.
    """
    record, kept = method.record, set(members)
    for node in [node for node in record.members if node not in kept]:
        record.remove(node)
    outward = [
        node for node in members if node not in method.seeds and record.outwardness(node) > 0
    ]
    for node in reversed(outward):
        if not record.holds_together(node):
            method.expel(node)
    return [node for node in members if node in method.members]
