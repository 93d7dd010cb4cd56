"""The options of a crawl: their table, the parsers of their values, and exclusions."""

from crawler.options.table import Options, database_location, flag

__all__ = ["Options", "database_location", "flag"]
