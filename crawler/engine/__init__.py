"""Runs a crawl: opens the source, reads what the detector asks for, and keeps the budgets."""
