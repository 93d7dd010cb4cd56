"""Joins a template, its styles and its scripts into one file."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from crawler.text import counted, inert


def render(template: str, styles: Sequence[str], scripts: Sequence[str], **values: Any) -> str:
    """The scripts become one module, in this order."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: inert(value) if type(value) is str else value,
    )
    environment.filters.update(counted=counted, embedded=_embedded)
    style, script = _joined("styles", styles), _joined("scripts", scripts)
    # Were text from the web ever taken for markup, the browser would still run and fetch nothing.
    policy = (
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src {_digest(style)}; script-src {_digest(script)}"
    )
    page = environment.get_template(template)
    return page.render(style=Markup(style), script=Markup(script), policy=policy, **values) + "\n"


def _joined(folder: str, names: Sequence[str]) -> str:
    return "\n".join((files(__package__) / folder / name).read_text("utf-8") for name in names)


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _embedded(document: Any) -> Markup:
    """JSON that cannot end the element that holds it."""
    text = json.dumps(document, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))


def render_map(**values: Any) -> str:
    styles = ("theme.css", "page.css", "explorer.css", "tables.css")
    parts = "dom theme state camera labels draw map details search table lists curve start"
    return render("report.html", styles, [f"{name}.js" for name in parts.split()], **values)
