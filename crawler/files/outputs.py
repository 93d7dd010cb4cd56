"""Files that are written whole or not at all."""

import io
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from crawler.errors import CoterieError, UsageError


def check_writable(path: Path) -> None:
    """Fail now, rather than after a long crawl."""
    if path.is_dir():
        raise UsageError(f"{path} is a folder. Name a file in it.")
    if is_device(path):
        return
    draft = _draft(path.resolve())
    try:
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise UsageError(
            f"{path} cannot be written: {error.strerror}. Choose an existing, writable folder."
        ) from error


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` if the block ends without an error."""
    target = path if is_device(path) else path.resolve()
    draft = target if is_device(path) else _draft(target)
    try:
        with io.BufferedWriter(_File(draft, path)) as file:
            yield file
        if draft != target:
            with _writing(path):
                draft.replace(target)
    finally:
        if draft != target:
            draft.unlink(missing_ok=True)


class _File(io.FileIO):
    """Explains its own errors, so that no other OSError is blamed on it."""

    def __init__(self, draft: Path, shown: Path) -> None:
        self._shown = shown
        with _writing(shown):
            super().__init__(draft, "wb")

    def write(self, data: Any) -> int:
        with _writing(self._shown):
            return super().write(data)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CoterieError(
            f"{path} could not be written: {error.strerror}. "
            "Free some space, or choose another place."
        ) from error


def is_device(path: Path) -> bool:
    return os.path.exists(path) and not path.is_file()  # noqa: PTH110 (Path.exists can raise)


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
