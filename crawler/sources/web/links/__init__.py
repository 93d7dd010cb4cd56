"""Finds the links that people meant, in pages and in the files that pages name. Does no I/O."""
