"""A real MediaWiki, from Debian's package, on SQLite and PHP's own server."""

import os
import re
import secrets
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from xml.sax.saxutils import escape

from tests.support.process import wait_until
from tests.support.services import require

HOME = Path("/usr/share/mediawiki")

SETTINGS = """<?php
require __DIR__ . '/LocalSettings.php';
$wgServer = 'http://' . ($_SERVER['HTTP_HOST'] ?? '127.0.0.1');
$wgArticlePath = '/wiki/$1';
$wgCacheDirectory = __DIR__;
$wgPingback = $wgUseInstantCommons = $wgEnableEmail = false;
$wgJobRunRate = 0;
$wgDisableSearchUpdate = true;
$wgParserCacheType = CACHE_NONE;
foreach (glob(__DIR__ . '/*.setting') as $file) require $file;
"""

# Articles under /wiki/ and scripts under /w/, as on Wikipedia.
ROUTER = """<?php
$path = strtok($_SERVER['REQUEST_URI'], '?');
$script = ['/w/api.php' => 'api.php', '/w/index.php' => 'index.php', '/' => 'index.php'][$path]
    ?? (str_starts_with($path, '/wiki/') ? 'index.php' : null);
file_put_contents(__DIR__ . '/requests.log', $_SERVER['REQUEST_URI'] . "\\n", FILE_APPEND);
if (!$script) { http_response_code(404); exit; }
$_SERVER['SCRIPT_NAME'] = $_SERVER['PHP_SELF'] = "/w/$script";
unset($_SERVER['PATH_INFO']);
chdir(getenv('MW_INSTALL_PATH'));
require getenv('MW_INSTALL_PATH') . "/$script";
"""


@contextmanager
def wiki(folder, pages):
    """Serves `pages`, wikitext by title. A `*.setting` file in `folder` applies at once.

    A folder that already holds these pages is served as it is.
    """
    present = shutil.which("php") and HOME.is_dir() and "pdo_sqlite" in _php(["-m"], {})
    require(present, "Debian's mediawiki, php-cli and php-sqlite3")
    settings = {"MW_INSTALL_PATH": str(HOME), "MW_CONFIG_FILE": str(folder / "settings.php")}
    dump, imported = _dump(pages).encode(), folder / "imported.xml"
    if not imported.exists():
        _install(folder, settings, dump)
    assert imported.read_bytes() == dump, f"{folder} holds another wiki"
    log, requests = folder / "server.log", folder / "requests.log"
    requests.write_text("")
    with log.open("w") as output:
        server = subprocess.Popen(
            ["php", "-d", "display_errors=0", "-S", "127.0.0.1:0", "-t", folder, "router.php"],
            cwd=folder,
            env={**os.environ, **settings},
            stdout=output,
            stderr=output,
        )
    try:
        wait_until(lambda: "started" in log.read_text() or server.poll() is not None)
        url = re.search(r"http://[\d.:]+", log.read_text())[0]
        yield SimpleNamespace(url=url, folder=folder, log=lambda: requests.read_text().split())
    finally:
        server.terminate()
        server.wait()


def _install(folder, settings, dump):
    _maintain(
        settings,
        *("install", "--dbtype=sqlite", f"--dbpath={folder}", f"--confpath={folder}"),
        *("--scriptpath=/w", "--skins=Vector", f"--pass={secrets.token_hex()}", "Wiki", "Admin"),
    )
    (folder / "settings.php").write_text(SETTINGS)
    (folder / "router.php").write_text(ROUTER)
    (folder / "pages.xml").write_bytes(dump)
    _maintain(settings, "importDump", folder / "pages.xml")
    (folder / "pages.xml").rename(folder / "imported.xml")


def _php(arguments, settings):
    done = subprocess.run(
        ["php", *arguments], env={**os.environ, **settings}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def _maintain(settings, script, *arguments):
    runner = HOME / "maintenance" / "run.php"  # from version 1.40
    command = [runner, script] if runner.exists() else [runner.with_name(f"{script}.php")]
    _php([*command, *arguments], settings)


def _dump(pages):
    listed = "".join(
        f"<page><title>{escape(title)}</title><revision><timestamp>2100-01-01T00:00:00Z</timestamp>"
        f"<contributor><ip>127.0.0.1</ip></contributor><text>{escape(text)}</text></revision></page>"
        for title, text in pages.items()
    )
    return f'<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">{listed}</mediawiki>'
