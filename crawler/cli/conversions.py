"""Spares Typer the conversion of values that need none.

To convert a value, Typer imports Pydantic, which takes a tenth of a second. Most options are not
given, and most others are flags, or texts that `Options.parse` checks.
"""

from collections.abc import Iterable
from typing import Any


def spare_conversions(parameters: Iterable[Any]) -> None:
    for parameter in parameters:
        if not parameter.required:
            _convert_only_if_needed(parameter)


def _convert_only_if_needed(parameter: Any) -> None:
    convert = parameter.process_value
    # This is not a public part of Typer. Without it, every value that is given is converted.
    kind = getattr(getattr(parameter, "type_descriptor", None), "annotation", None)

    def process_value(context: Any, value: Any) -> Any:
        if value is None or value is False:  # not given, so not even --help has anything to do
            return () if parameter.multiple or parameter.nargs == -1 else value
        if parameter.callback is None:
            if value is True or kind is str:
                return value
            if kind == list[str]:
                return list(value)
        return convert(context, value)

    parameter.process_value = process_value
