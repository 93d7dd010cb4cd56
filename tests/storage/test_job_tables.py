"""Leases, the history of jobs, the outcomes of batches, and copying."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from storage import attempts, entries, leases, outcomes, runs, schema, studies
from storage.database import Database
from storage.entries import Row
from storage.leases import LeaseRequest


def owner(database, *request):
    return leases.apply(database, [LeaseRequest("host", *request)])[0].owner


def test_a_lease_has_one_owner_until_it_is_given_up_or_runs_out(database):
    assert owner(database, "a", 60) == "a"
    assert owner(database, "b", 60) == "a"
    owner(database, "b", 0)  # not b's to give up
    assert leases.held(database, "ho") == {"st"}
    owner(database, "a", 0)
    assert owner(database, "b", 0.02) == "b"
    time.sleep(0.03)
    assert owner(database, "c", 60) == "c"
    assert owner(database, "b", 60) == "c"


def test_a_rest_keeps_new_owners_away_and_is_never_shortened(database):
    owner(database, "a", 60)
    owner(database, "a", 0, 100)
    owner(database, "a", 0, 1)
    leases.sweep(database)
    [state] = leases.apply(database, [LeaseRequest("host", "b", 60, 1000)])
    assert state.owner == "a"
    assert 50 < state.rest <= 100
    assert leases.held(database, "") == set()


def test_sweeping_deletes_only_free_leases(database):
    leases.apply(
        database,
        [
            LeaseRequest("held", "a", 60),
            LeaseRequest("free", "a", 60),
            LeaseRequest("free", "a", 0),
        ],
    )
    leases.sweep(database)
    with database.reading() as connection:
        assert [row.name for row in connection.execute(schema.leases.select())] == ["held"]


def test_rivals_agree_on_each_owner(database):
    def grab(rival):
        names = sorted(range(40), reverse=rival % 2)
        states = leases.apply(database, [LeaseRequest(str(name), str(rival), 60) for name in names])
        return {name: state.owner for name, state in zip(names, states, strict=True)}

    with ThreadPoolExecutor(4) as threads:
        first, *others = threads.map(grab, range(4))
    assert others == [first] * 3


def attempt(database, job, failed=False, stored=True):
    begun = attempts.begin(database, job, 1.0)
    if stored:
        attempts.store_run(database, begun.id, lambda: runs.save(database, 1.0, {}, {}))
    attempts.end(database, begun.id, 2.0, failed, "news")
    return begun


def test_an_attempt_stores_one_run(database):
    begun = attempt(database, "a")
    assert attempts.store_run(database, begun.id, lambda: runs.save(database, 1.0, {}, {})) == 1
    assert len(runs.listings(database)) == 1


def test_pruning_spares_other_jobs_and_the_last_good_run(database):
    for job, failed in [("b", False), ("a", False), ("a", False), ("a", True), ("a", True)]:
        attempt(database, job, failed)
    attempt(database, "a", failed=True, stored=False)
    last = attempt(database, "a", failed=True, stored=False)
    assert [each.run for each in attempts.prune(database, "a", None)] == [None]
    assert [each.run for each in attempts.prune(database, "a", 1)] == [4, 2]
    assert [each.number for each in runs.listings(database)] == [5, 3, 1]
    attempts.begin(database, "a", 3.0)
    assert attempts.last_ended(database)["a"].id == last.id


def test_a_seed_that_is_reported_four_times_has_one_run(postgres):
    def report(_):
        outcomes.record(database, "batch", 7, "", lambda: runs.save(database, 1.0, {}, {}))

    with Database(postgres) as database, ThreadPoolExecutor(4) as threads:
        list(threads.map(report, range(4)))
        outcomes.sweep(database)
        assert outcomes.of_batch(database, "batch") == [outcomes.Outcome(7, 1, "")]
        assert len(runs.listings(database)) == 1


def test_copying_keeps_everything_and_its_numbers(cli, tmp_path, cluster, postgres):
    rows = [Row("page", f"n{number}", "a.test", 1.5, {"label": "\0茶"}) for number in range(1500)]
    with Database(tmp_path / "old.db") as old:
        entries.save(old, rows)
        for _ in range(3):
            attempt(old, "a")
        attempts.prune(old, "a", 2)
        history = attempts.history(old, "a")
        study = replace(studies.take(old, 2), name="茶", annotations={"columns": {"n1": "\0"}})
        studies.update(old, study)
    copied = cli("copy", tmp_path / "old.db", postgres)
    assert "1,500 cached entries and 2 runs" in copied.out
    again = cli("copy", tmp_path / "old.db", postgres)
    assert (again.code, "holds links or runs already" in again.err) == (1, True)
    assert cluster.password not in copied.out + again.err
    with Database(postgres) as new:
        assert entries.load(new, [(row.space, row.node) for row in rows]) == rows
        assert attempts.history(new, "a") == history
        assert (studies.of_run(new, 2), studies.take(new, 3).id) == (study, 2)
        assert attempt(new, "a").id == 4
        assert [each.number for each in runs.listings(new)] == [4, 3, 2]
    assert cli("copy", tmp_path / "missing.db", postgres).code == 2
    assert cli("copy", tmp_path / "old.db", tmp_path / "other.db").code == 2
