"""--help is short, --help-all is whole, and a command loads only what it needs."""

import re
import subprocess
import sys

import pytest
import typer

from crawler.cli.app import app

COMMANDS = typer.main.get_command(app).commands


def flags_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_at_most_twenty_options_and_help_all_shows_every_one(cli, name):
    usual, whole = cli(name, "--help"), cli(name, "--help-all")
    declared = {flag for each in COMMANDS[name].params for flag in flags_in(" ".join(each.opts))}
    assert (usual.code, whole.code) == (0, 0)
    assert len(flags_in(usual.out)) <= 20
    assert declared <= flags_in(whole.out)
    assert declared <= flags_in(usual.out) or "--help-all" in usual.out


def test_the_list_of_commands_leads_with_those_of_a_newcomer(cli):
    listed = re.findall(r"^  ([a-z]+)  ", cli("--help").out, re.MULTILINE)
    assert (listed[:4], set(listed)) == (["demo", "ui", "crawl", "show"], set(COMMANDS))


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "crawler", *arguments]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    return ended.stdout, set(re.findall(r"\| +([\w.]+)$", ended.stderr, re.MULTILINE))


def test_the_demo_and_the_list_of_runs_load_no_large_library_in_vain():
    _, for_demo = imported_by("demo")
    listed, for_runs = imported_by("runs")
    assert "crumbandcrust.example" in listed
    assert {"numpy", "sqlalchemy"} <= for_demo
    assert for_demo.isdisjoint({"alembic", "aiohttp", "networkx", "onnxruntime", "pydantic"})
    assert for_demo.isdisjoint({"warcio", "click", "crawler.files.graph_formats"})
    assert for_runs.isdisjoint({"sqlalchemy", "httpx", "numpy", "pydantic"})
