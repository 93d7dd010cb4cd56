"""Studies: the user's decisions on a result, and the user's own columns."""
