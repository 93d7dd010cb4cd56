"""Stores a refined run in its study."""

import time
from dataclasses import replace

from crawler.errors import CoterieError, UsageError
from crawler.results import naming, runs
from crawler.results.result import Result
from storage import studies
from storage.database import Database
from storage.studies import Study


def study_of(database: Database, result: Result) -> Study:
    """Call it inside a transaction, which then has the study to itself."""
    if result.run is None:
        raise UsageError("This result was never stored, so it cannot start a study.")
    return studies.take(database, result.run)


def check_name(database: Database, old: Result, name: str | None) -> None:
    if name is None:
        return
    own = studies.of_run(database, old.run or 0)
    name = naming.study_name(name)
    if name in studies.newest_runs(database) and not (own and own.name == name):
        raise UsageError(f"Another study is called {name}. Choose another name.")


def store(database: Database, result: Result, old: Result, name: str | None = None) -> Result:
    """As the newest run of `old`'s study. A second name leaves that as it is, and starts a copy."""
    with database.writing():
        study = study_of(database, old)
        check_name(database, old, name)
        name = study.name if name is None else naming.study_name(name)
        annotations = {**study.annotations, "columns": runs.in_study(result, study).columns}
        if study.name and name != study.name:
            study = studies.begin(database, name, annotations)
        else:
            studies.update(database, study := Study(study.id, name, annotations))
        result = runs.save(database, result)
        assert result.run is not None
        studies.add_run(database, study, result.run)
    return runs.in_study(result, study)


def undo(database: Database, run: str | int) -> Result:
    """Store the run that this one was refined from once more, as the newest of the study."""
    old = runs.load(database, run)
    if old.parent is None:
        raise CoterieError(f"Run {old.run} was not refined from another: there is nothing to undo.")
    return store(database, replace(runs.load(database, old.parent), created_at=time.time()), old)
