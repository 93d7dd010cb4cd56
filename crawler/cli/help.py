"""Plain, grouped --help. Typer's own panels take longer to draw than the rest of start-up."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup


def use_plain_help(app: typer.Typer) -> None:
    """For the commands that are registered so far, at any depth."""
    app.info.cls = _Group
    for command in app.registered_commands:
        command.cls = command.cls if issubclass(command.cls or object, Command) else Command
    for group in app.registered_groups:
        assert group.typer_instance is not None
        use_plain_help(group.typer_instance)


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write(self, ctx, formatter, [])


class _Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write(self, ctx, formatter, self.commands.values())


def _write(command: Any, context: Any, formatter: Any, subcommands: Iterable[Any]) -> None:
    sections: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    arguments = []
    for each in subcommands:
        sections[_panel(each, "Commands")].append((each.name, each.help.partition("\n")[0]))
    for each in command.params:
        value = each.metavar or each.name.upper()
        if each.param_type_name == "argument":
            arguments.append(value)
            sections["Arguments"].append((value, each.help or ""))
        elif not each.hidden:
            names = ", ".join(sorted(each.opts, key=len))
            default = "" if each.default in (None, False) else f" Default: {each.default}."
            row = (names if each.is_flag else f"{names} {value}", (each.help or "") + default)
            sections[_panel(each, "Options")].append(row)

    usage = ["COMMAND"] if isinstance(command, TyperGroup) else arguments
    formatter.write_usage(context.command_path, " ".join([*usage, "[OPTIONS]"]))
    formatter.write_paragraph()
    formatter.write_text(command.help)
    for heading, rows in sections.items():
        with formatter.section(typer.style(heading, bold=True)):
            formatter.write_dl(rows)
    if command.epilog:
        formatter.write_paragraph()
        first, *examples = filter(None, map(str.strip, command.epilog.splitlines()))
        heading = typer.style(first, bold=bool(examples))
        formatter.write("\n  ".join([heading, *examples]) + "\n")


def _panel(item: Any, otherwise: str) -> str:
    return item.rich_help_panel if isinstance(item.rich_help_panel, str) else otherwise
