"""The log, as text or JSON Lines on standard error. Each step of a fetch is at level DEBUG."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime
from typing import Any

from crawler.errors import CoterieError
from crawler.text import inert
from storage.errors import StorageError

_SECRET = re.compile(
    r"(?<=://)[^/?#\s]*@"
    r"|(?P<name>[?&;][\w.-]*(?:key|token|secret|pass|pwd|sig|auth|sess|sid|code)[\w.-]*=)[^&\s]*",
    re.IGNORECASE,
)


def _hide_secrets(record: logging.LogRecord) -> bool:
    """Addresses can hold a password, or a key in their query."""
    message = record.getMessage()
    record.msg = _SECRET.sub(lambda found: f"{found['name']}..." if found["name"] else "", message)
    record.args = ()
    return True


logger = logging.getLogger("coterie")
logger.addFilter(_hide_secrets)


def start(verbose: bool, as_json: bool = False) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Json() if as_json else _Text())
    logging.basicConfig(handlers=[handler], force=True)
    logger.setLevel(logging.DEBUG if verbose else logging.INFO)
    # These quote a task's arguments, a webhook among them. What matters is logged by us.
    for name in ("procrastinate", "psycopg"):
        logging.getLogger(name).setLevel(logging.CRITICAL)


def info(event: str, message: str, **facts: Any) -> None:
    logger.info(message, extra={"facts": {"event": event, **facts}})


def error(event: str, message: str, **facts: Any) -> None:
    logger.error(message, extra={"facts": {"event": event, **facts}})


def explain(failure: Exception) -> str:
    """A sentence for any failure. One that is Coterie's own fault has its traceback logged."""
    if isinstance(failure, CoterieError | StorageError):
        return inert(str(failure))
    error("bug", "A fault in Coterie.", traceback="".join(traceback.format_exception(failure)))
    return inert(f"A fault in Coterie: {failure!r}. Please report it, with the log.")


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    return {
        "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="seconds"),
        "level": record.levelname.lower(),
        "event": "other",
        "message": record.getMessage(),
        **getattr(record, "facts", {}),
    }


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(_fields(record))


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        said = _fields(record)
        about = f"{subject}: " if (subject := said.get("job") or said.get("seed")) else ""
        line = inert(f"{said['time']} {said['level']:5} {about}{said['message']}")
        return f"{line}\n{said.get('traceback', '')}".rstrip()
