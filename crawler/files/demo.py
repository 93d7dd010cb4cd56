"""The recorded web of invented blogs that `coterie demo` crawls."""

from pathlib import Path

SITE = "crumbandcrust.example"
SEED = f"https://{SITE}/"
# A wheel carries the recording in the package. A checkout has it among the fixtures.
PLACES = ("crawler/demo.warc.gz", "fixtures/blogs/web.warc.gz")


def recording() -> Path:
    packaged, checked_out = (Path(__file__).parents[2] / place for place in PLACES)
    return packaged if packaged.exists() else checked_out


def options() -> dict[str, object]:
    """Never from the cache, so that each run shows what the crawl costs."""
    return {"replay": recording(), "max_age": 0}
