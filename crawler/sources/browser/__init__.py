"""Runs the scripts of a page that is useless without them. It needs the extra `browser`."""
