"""What a result shows in Jupyter."""

from html import escape

from crawler.report.html.community import community_report
from crawler.results.result import Result

HEIGHT = 680  # pixels


def as_html(result: Result) -> str:
    """The report's map, in a frame that can reach neither the notebook nor its server."""
    return (
        f'<iframe srcdoc="{escape(community_report(result, only_map=True))}" title="Map" '
        'sandbox="allow-scripts allow-popups allow-popups-to-escape-sandbox" '
        f'style="width: 100%; height: {HEIGHT}px; border: 0"></iframe>'
    )
