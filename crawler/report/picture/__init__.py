"""The map of a result: where each node goes, with its size and colour."""
