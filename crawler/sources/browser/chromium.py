"""Finds Chromium, and starts it with no way to the network."""

import asyncio
import os
import shutil
from contextlib import suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from playwright.async_api import Browser, Playwright

PROGRAMS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
# Coterie answers the page's requests itself. Whatever slips past that, such as a WebSocket or
# WebRTC, is sent to a proxy whose name cannot be resolved, and so opens no connection.
FLAGS = (
    "--proxy-server=http://nowhere.invalid:1",
    "--proxy-bypass-list=<-loopback>",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--js-flags=--max-old-space-size=512",
)


def program() -> str | None:
    return next(filter(None, map(shutil.which, PROGRAMS)), None)


def what_to_install() -> str:
    """Empty if pages can be rendered."""
    lacking = [] if find_spec("playwright") else ["Coterie's extra `browser`"]
    return " and ".join(lacking + ([] if program() else ["Chromium or Chrome"]))


class Chromium:
    """Started when it is first needed, and again after a crash."""

    def __init__(self) -> None:
        self._playwright: Playwright | None = None
        self._starting: asyncio.Task[Browser] | None = None

    async def browser(self) -> "Browser":
        task = self._starting
        if task is None or (task.done() and not task.result().is_connected()):
            task = self._starting = asyncio.create_task(self._start())
        return await asyncio.shield(task)

    async def close(self) -> None:
        if self._starting is not None:
            with suppress(Exception):  # it may have crashed, or never started
                await (await self._starting).close()
        if self._playwright is not None:
            with suppress(Exception):  # Ctrl-C reaches Playwright's own process too
                await self._playwright.stop()

    async def _start(self) -> "Browser":
        from playwright.async_api import async_playwright

        self._playwright = self._playwright or await async_playwright().start()
        return await self._playwright.chromium.launch(
            executable_path=program(),
            args=FLAGS,
            # Chromium refuses to use its sandbox as root.
            chromium_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),
            handle_sigint=False,
        )
