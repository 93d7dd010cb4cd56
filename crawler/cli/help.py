"""Plain, grouped --help. Typer's own panels take longer to draw than the rest of start-up."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from crawler.cli.conversions import spare_conversions

ALL = "--help-all"
MOST_SHOWN = 16  # options. Of a command with more, --help shows only the usual ones
USUAL = {
    *("--seeds-file", "--each", "--unit", "--exclude", "--graph", "--directed", "--as-of"),
    *("--size", "--about", "--communities", "--group-seeds", "--budget", "--max-time"),
    *("--contact", "--delay", "--db", "--format", "--output", "--verbose"),
    *("--keep", "--drop", "--add-seed", "--learn", "--name"),
    *("--on", "--set", "--columns", "--colour"),
}


def use_plain_help(app: typer.Typer) -> None:
    """For the commands that are registered so far, at any depth."""
    app.info.cls = _Group
    for command in app.registered_commands:
        command.cls = command.cls if issubclass(command.cls or object, Command) else Command
    for group in app.registered_groups:
        assert group.typer_instance is not None
        use_plain_help(group.typer_instance)


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spare_conversions(self.get_params(ctx))
        return super().parse_args(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write(self, ctx, formatter, [])


class _Group(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spare_conversions(self.get_params(ctx))
        if ALL in args:
            ctx.meta[ALL] = True  # the contexts of all subcommands share this
        return super().parse_args(ctx, ["--help" if each == ALL else each for each in args])

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write(self, ctx, formatter, self.commands.values())


def _write(command: Any, context: Any, formatter: Any, subcommands: Iterable[Any]) -> None:
    sections: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    arguments, left_out = [], _left_out(command, context)
    for each in subcommands:
        sections[_panel(each, "Commands")].append((each.name, each.help.partition("\n")[0]))
    for each in command.params:
        value = each.metavar or each.name.upper()
        if each.param_type_name == "argument":
            arguments.append(value)
            sections["Arguments"].append((value, each.help or ""))
        elif not each.hidden and each not in left_out:
            names = ", ".join(sorted(each.opts, key=len))
            default = "" if each.default in (None, False) else f" Default: {each.default}."
            row = (names if each.is_flag else f"{names} {value}", (each.help or "") + default)
            sections[_panel(each, "Options")].append(row)
    if left_out:
        sections["More"].append((ALL, f"Show {len(left_out)} more options."))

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


def _left_out(command: Any, context: Any) -> list[Any]:
    options = [each for each in command.params if each.param_type_name == "option"]
    if context.meta.get(ALL) or len(options) <= MOST_SHOWN:
        return []
    return [each for each in options if USUAL.isdisjoint(each.opts) and not each.hidden]


def _panel(item: Any, otherwise: str) -> str:
    return item.rich_help_panel if isinstance(item.rich_help_panel, str) else otherwise
