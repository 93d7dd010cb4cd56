"""One answer, observed and judged with no network."""

import httpx

from crawler.net.headers import Headers
from crawler.net.reply import Reply
from crawler.sources.web.judge import verdicts
from crawler.sources.web.judge.links import LinkRules
from crawler.sources.web.observe.answer import observe_file, observe_page

HTML = {"content-type": "text/html; charset=utf-8"}


def observed(url, body, headers=HTML, status=200, select=None):
    body = body.encode() if isinstance(body, str) else body
    sent = Headers(httpx.Headers(headers).raw)  # from a mapping, or from pairs
    return observe_page(url, Reply(status, sent, body), select)


def judged_page(url, body, headers=HTML, status=200, select=None, **rules):
    return verdicts.page_of(observed(url, body, headers, status, select), LinkRules(**rules))


def judged_file(url, body):
    return verdicts.file_of(observe_file(url, Reply(200, Headers(), body)), LinkRules())
