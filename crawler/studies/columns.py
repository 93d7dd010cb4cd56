"""The user's own columns, such as tags and the note, which all the runs of a study share."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

from crawler.errors import UsageError
from crawler.results import runs
from crawler.results.graph import OWN_COLUMNS
from crawler.results.result import Result
from crawler.studies.nodes import node_of
from crawler.studies.storing import study_of
from crawler.text import shown
from storage import studies
from storage.database import Database

Cells: TypeAlias = Mapping[str, Mapping[str, str]]  # by node, then by column

TAGS, NOTE = "tags", "note"


def annotate(
    database: Database, result: Result, cells: Cells, colour_by: str | None = None
) -> Result:
    """Write these cells, and leave all others. An empty text clears a cell, or `colour_by`."""
    by_id = [(node_of(result, name), row) for name, row in cells.items()]
    with database.writing():
        study = study_of(database, result)
        now = runs.in_study(result, study)
        rows = {node: dict(row) for node, row in now.columns.items()}
        spellings = {TAGS: TAGS, NOTE: NOTE} | _spellings(rows)
        for node, row in by_id:
            for given, text in row.items():
                column = column_name(given)
                column = spellings.setdefault(column.casefold(), column)
                rows.setdefault(node, {})[column] = _tags(text) if column == TAGS else text.strip()
        filled = {node: {c: text for c, text in row.items() if text} for node, row in rows.items()}
        filled = {node: row for node, row in filled.items() if row}
        colour = _colour(_spellings(filled), now.colour_by, colour_by)
        study = replace(study, annotations={"columns": filled, "colour_by": colour})
        studies.update(database, study)
    return runs.in_study(result, study)


def is_own(column: str) -> bool:
    """Whether the exports have a column of this name, which Coterie fills."""
    return column.strip().casefold() in OWN_COLUMNS


def column_name(given: str) -> str:
    name = " ".join(given.split())
    if not name or not name.isprintable():
        raise UsageError(f"{shown(given)} cannot name a column. Give a word, such as topic.")
    if is_own(name):
        raise UsageError(f"Coterie fills the column {name} itself. Choose another name.")
    return name


def _spellings(rows: Cells) -> dict[str, str]:
    return {column.casefold(): column for row in rows.values() for column in row}


def _tags(text: str) -> str:
    return ", ".join(dict.fromkeys(filter(None, map(str.strip, re.split("[,;]", text)))))


def _colour(columns: Mapping[str, str], before: str, wanted: str | None) -> str:
    if wanted and wanted.casefold() not in columns:
        remedy = f"Give one of {', '.join(columns.values())}" if columns else "Fill one first"
        raise UsageError(f"The study has no column {shown(wanted)} to colour by. {remedy}.")
    return columns.get((before if wanted is None else wanted).casefold(), "")
