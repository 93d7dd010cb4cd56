"""The built package runs outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_a_wheel_carries_all_that_the_demo_needs(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as package:
        package.extractall(tmp_path / "site")
    code = (
        "import coterie, crawler.cli; print(coterie.__file__, crawler.__file__); crawler.cli.main()"
    )
    out = subprocess.check_output(
        [sys.executable, "-c", code, "demo"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert out.partition("\n")[0].count(str(tmp_path / "site")) == 2
    assert (tmp_path / "site/coterie/py.typed").exists()
    assert "sites around crumbandcrust.example" in out
