"""What Wikipedia and its sister projects ask of a crawler: a contact, and a pace that suits it."""

import re
from urllib.parse import quote

from crawler import urls
from crawler.errors import UsageError
from crawler.log import logger
from crawler.net.client import user_agent
from crawler.sources.context import Context

DELAY = 0.3  # 200 requests a minute
UNRECOGNISED_DELAY = 6.0  # 10 a minute
SLOW, REST = 1.0, 5.0  # after an answer this slow, rest this long

_HOST = re.compile(
    r"(.+\.)?(wiki(pedia|media|data|books|news|quote|source|versity|voyage|functions)"
    r"|wiktionary|mediawiki)\.org"
)
_DOMAIN = r"(?:[a-z0-9-]+\.)+[a-z][a-z0-9-]+"
# An email address, a web address, or a wiki user as in "wikipedia:en; User:Ann".
_RECOGNISED = re.compile(
    rf"(?<![@\w.+-])[\w.+-]+@{_DOMAIN}|https?://{_DOMAIN}|\bwik\w+(:[\w-]+)?; ?User:\S",
    re.IGNORECASE,
)
_USER = re.compile(r"(?:\[\[)?(?:[\w-]*:)*User: ?([^\]|;(),]+)(?:\]\])?", re.IGNORECASE)
_BARE_ADDRESS = re.compile(rf"(?<![^\s(<])({_DOMAIN}(?:/[^\s)>]*)?)(?![^\s)>,;])", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"(?<![\w.+-])you@example\.", re.IGNORECASE)


def runs(url: str) -> bool:
    return _HOST.fullmatch(urls.hostname(url)) is not None


def recognisable(contact: str) -> str | None:
    """The contact in a form that Wikimedia recognises, if it has one."""
    if _RECOGNISED.search(contact):
        return contact
    if user := _USER.fullmatch(contact):  # an account holds on all their wikis
        return f"https://meta.wikimedia.org/wiki/User:{quote(user[1].strip().replace(' ', '_'))}"
    converted, changes = _BARE_ADDRESS.subn(r"https://\1", contact)
    return converted if changes else None


def require_contact(context: Context, url: str) -> None:
    """Before the first request to an address that may be Wikimedia's."""
    if _is_asked(context, url):
        contact = context.options.contact or ""
        if not re.search(r"\S@\S|\w\.\w|:\s?\S", contact):
            raise UsageError(
                "Wikimedia asks everyone who runs a crawler for a way to reach them. "
                "Add --contact with your own email address, web page or wiki user page."
            )
        context.client.agent = user_agent(recognisable(contact) or contact)


def keep_pace(context: Context, api: str) -> list[str]:
    """Slow to the rate that the contact earns. Returns the warnings, which are logged at once."""
    if not _is_asked(context, api):
        return []
    contact = context.options.contact or ""
    recognised = recognisable(contact)
    context.client.slow_to(api, DELAY if recognised else UNRECOGNISED_DELAY)
    if not recognised:
        cause = "Wikimedia does not recognise this contact, so it allows 10 requests a minute."
    elif _PLACEHOLDER.search(contact):
        cause = f"{contact} is only an example, and all who use it share one limit at Wikimedia."
    else:
        return []
    warning = f"{cause} Give --contact your own email address, https:// address or User:Name."
    logger.warning(warning)
    return [warning]


def _is_asked(context: Context, url: str) -> bool:
    return runs(url) and not (context.options.offline or context.options.replay)
