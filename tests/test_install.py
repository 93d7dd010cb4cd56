"""The built package runs outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import httpx
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]
MAIN = "import coterie, crawler.cli; print(coterie.__file__, crawler.__file__); crawler.cli.main()"


def test_a_wheel_carries_all_that_the_demo_and_the_app_need(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as package:
        package.extractall(tmp_path / "site")
    assert (tmp_path / "site/coterie/py.typed").exists()
    coterie = [sys.executable, "-c", MAIN]
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}

    out = subprocess.check_output([*coterie, "demo"], text=True, **outside)
    assert out.partition("\n")[0].count(str(tmp_path / "site")) == 2
    assert "sites around crumbandcrust.example" in out

    command = [*coterie, "ui", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **outside) as app:
        try:
            address = next(line for line in app.stdout if line.startswith("http")).strip()
            parts = re.findall(r'"(\w+\.(?:js|css))"', httpx.get(address).text)
            assert "main.js" in parts
            for path in [*parts, "map.js", "runs/1", "runs/1/download/html"]:
                assert httpx.get(address + path, timeout=60).status_code == 200, path
        finally:
            app.terminate()
