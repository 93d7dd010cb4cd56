"""Links to other sites that a theme, a host or the law put on a page, and not its author."""
# ruff: noqa: SIM905

import re
from functools import lru_cache
from urllib.parse import parse_qsl, unquote

from selectolax.lexbor import LexborNode

from crawler import urls
from crawler.entry import Place
from crawler.sources.web.links import forwarding, places
from crawler.sources.web.links.credits import Credits

# Wherever they stand, with their subdomains: app stores, registers, consent, ads and counters.
_ALWAYS = frozenset(
    """apps.apple.com itunes.apple.com play.google.com apps.microsoft.com appgallery.huawei.com
    beian.miit.gov.cn miitbeian.gov.cn miibeian.gov.cn beian.gov.cn beian.mps.gov.cn icp.gov.moe
    cookiebot.com onetrust.com cookiepedia.co.uk cookiedatabase.org cookieyes.com iubenda.com
    usercentrics.com trustarc.com aboutcookies.org allaboutcookies.org cookiesandyou.com
    youronlinechoices.com youronlinechoices.eu aboutads.info networkadvertising.org
    policies.google.com doubleclick.net googleadservices.com googlesyndication.com adnxs.com
    amazon-adsystem.com taboola.com outbrain.com criteo.com carbonads.net buysellads.com
    ethicalads.io addthis.com addtoany.com sharethis.com statcounter.com histats.com 51.la cnzz.com
    clustrmaps.com flagcounter.com tongji.baidu.com validator.w3.org jigsaw.w3.org
    chromewebstore.google.com browsehappy.com dmca.com a8.net moshimo.com wa.me
    api.whatsapp.com""".split()
)
# Unless a sentence speaks of them: licences, and what sites are made with.
_TOOLS = frozenset(
    """creativecommons.org wordpress.org wordpress.com automattic.com akismet.com blogger.com
    ghost.org typecho.org halo.run drupal.org joomla.org wix.com squarespace.com weebly.com
    gohugo.io hexo.io jekyllrb.com getpelican.com getnikola.com getzola.org 11ty.dev astro.build
    gatsbyjs.com mkdocs.org sphinx-doc.org mediawiki.org phpbb.com pages.github.com netlify.com
    app.netlify.com vercel.com disqus.com gravatar.com cloudflare.com upyun.com""".split()
)
# As buttons, these lead to the author's own accounts.
_ACCOUNTS = frozenset(
    """facebook.com twitter.com x.com instagram.com youtube.com linkedin.com pinterest.com t.me
    tiktok.com threads.net bsky.app reddit.com discord.gg discord.com github.com gitlab.com
    weibo.com zhihu.com space.bilibili.com vk.com flickr.com twitch.tv patreon.com ko-fi.com
    paypal.me paypal.com buymeacoffee.com stackoverflow.com feedly.com bilibili.com telegram.me
    steamcommunity.com music.163.com wpa.qq.com""".split()
)

_SERVICE = re.compile(r"(ads|adserver|adclick|consent)\.[^.]+\.")
_STORE = re.compile(r"f-droid\.org/(\w+/)?packages/|microsoft\.com/(\S+/)?store/|/webstore/detail/")
_SHARING = re.compile(
    r"/(share|sharer|sharing|share-post|share_?article|submit|submitlink|bookmarklet|save|pin)"
    r"(\.\w+|/)?$|/(intent|pin/create|sharer?)/",
    re.I,
)
_SHARE_TEXT = re.compile(r"(share|tweet|pin it|teilen|partager|compartir)\b|分享|поделиться", re.I)
_REFERRER = re.compile(r"ref\w*|from|via|source|src|origin")
# The classes of a post name its tags and categories, which may be about anything.
_OWN_WORD = r"(?<![a-z])(?<!tag-)(?<!category-)"
_BUTTON_BOX = re.compile(rf"{_OWN_WORD}(social|share|sharing|sharedaddy|links-of-author)(?![a-z])")
_AD_BOX = re.compile(rf"{_OWN_WORD}(ads?|adverts?|advertisement|adsbygoogle)(?![a-z]|-hoc)")
_CONSENT_BOX = re.compile(
    rf"{_OWN_WORD}((consent|gdpr|cookies?).?(banner|notice|bar|law|consent|popup|dialog|modal|box)"
    r"|onetrust|cc-(window|banner)|cmplz|cybot)"
)
_BADGE_TEXT = re.compile(
    r"ICP[备備证]|网安备|사업자|download on the|get it on|google play$|app store$|^CC[ -](BY|0)"
    r"|^valid (x?html|css)|^licen[cs]e:|^protected by",
    re.I,
)
_BADGE = "img[src*='shields.io'], img[src*=powered i], img[src*='licensebuttons']"
_PICTURE = re.compile(r"\.(jpe?g|png|gif|webp|avif)(\?|$)", re.I)
_LICENCE = re.compile(r"licen[csz]|lizenz|creative commons|лиценз|许可|許可|ライセンス", re.I)
_LEGAL_TEXT = re.compile(
    r"(\w+ )?(privacy|cookies?|consent)([ -](policy|notice|settings|preferences|einstellungen))?"
    r"|terms( of \w+| (and|&) conditions)?|report abuse|adchoices|do not sell.*|datenschutz\w*"
    r"|impressum|mentions légales|politique de confidentialité|política de (privacidade?|cookies)",
    re.I,
)
_THEME = re.compile(r"(hexo|hugo|jekyll|pelican|typecho|halo)-theme")
_IN_FOOTER = re.compile("(theme|template)s?(?![a-z])")


class Boilerplate:
    """Judges one page's links, in their order."""

    def __init__(self, url: str, generator: str) -> None:
        host, path = re.escape(urls.bare_host(url)), re.escape(unquote(urls.path(url)))
        self._page = rf"://(www\.)?{host}(?![\w.-])" + (rf"|\b{host}{path}" if path != "/" else "")
        self._host = urls.hostname(url).removeprefix("www.")
        self._credits = Credits(generator)

    def holds(
        self, link: LexborNode, target: str, text: str, place: Place | None, near_end: bool
    ) -> bool:
        """`near_end`: it is among the page's last links, where an unmarked footer would be."""
        host, rel = urls.hostname(target).removeprefix("www."), _rel(link)
        if _is_always(host) or "license" in rel or "generator" in rel:
            return True
        if (place == Place.FOOTER or "?" in target) and forwarding.is_ring_step(target, text):
            return False
        marginal = place in (Place.NAVIGATION, Place.FOOTER)
        in_sentence = not marginal and place != Place.BLOGROLL and _is_in_sentence(link)
        if self._hands_over(target, text):
            return True
        may_credit = place != Place.BLOGROLL and (marginal or near_end)
        if may_credit and self._credits.holds(link, text, place):
            return True
        if (is_notice := _is_notice(link, host, target)) or in_sentence:
            return is_notice
        if _PICTURE.search(target) and link.css_first("img") is not None:
            return True  # it only enlarges the picture
        if host in _TOOLS or _BADGE_TEXT.search(text) or _STORE.search(target):
            return True
        if _is_share_button(target, text) or link.css_first(_BADGE) is not None:
            return True
        if place == Place.BLOGROLL and host not in _ACCOUNTS:
            return False
        if (_IN_FOOTER if place == Place.FOOTER else _THEME).search(target):
            return True
        if _SERVICE.match(host) or _LEGAL_TEXT.fullmatch(text):
            return True
        if place == Place.FOOTER and _LICENCE.search(text):
            return True
        is_icon = link.css_first("i, svg, span:empty") is not None and not places.text_of(link)
        is_account = host in _ACCOUNTS or ("me" in rel and not urls.is_front_page(target))
        if is_account and (marginal or is_icon):
            return True
        boxes = places.marks_around(link, 3)
        is_button = _BUTTON_BOX.search(boxes) and (is_icon or not urls.is_front_page(target))
        return bool(is_button or _AD_BOX.search(boxes))

    def _hands_over(self, target: str, text: str) -> bool:
        """A share button gives this page's address to another site."""
        if self._host not in target or forwarding.names_a_ring(f"{target} {text}"):
            return False
        query = parse_qsl(target.partition("?")[2], keep_blank_values=True)
        given = [f"{name} {value}" for name, value in query if not _REFERRER.fullmatch(name)]
        return any(re.search(self._page, each) for each in [unquote(urls.path(target)), *given])


def _is_share_button(target: str, text: str) -> bool:
    """One whose script adds the page's address, or that names the page in some other way."""
    signs = ("?" in target, _SHARING.search(urls.path(target)), _SHARE_TEXT.match(text))
    known = urls.bare_host(target) in _ACCOUNTS
    return sum(map(bool, signs)) >= 2 or bool(known and signs[1])


def _is_notice(link: LexborNode, host: str, target: str) -> bool:
    """A whole sentence may be boilerplate too: one about cookies, scripts or the site's terms."""
    if host in _TOOLS and re.search("/(licenses|publicdomain|privacy)/", target):
        return True
    if host in _TOOLS or "javascript" in target.lower():
        return any(box.tag == "noscript" for box in places.ancestors(link, 3))
    return _is_consent_box(places.marks_around(link, 3))


@lru_cache(maxsize=256)
def _is_consent_box(marks: str) -> bool:
    return _CONSENT_BOX.search(marks) is not None


@lru_cache(maxsize=4096)
def _is_always(host: str) -> bool:
    while host and host not in _ALWAYS:
        host = host.partition(".")[2]
    return bool(host)


def _rel(link: LexborNode) -> list[str]:
    return (link.attributes.get("rel") or "").lower().split()


def _is_in_sentence(link: LexborNode) -> bool:
    before = link.prev
    words = (before.text_content or "") if before is not None else ""
    return len(words.strip()) > 3 or len(places.text_after(link).strip()) > 3
