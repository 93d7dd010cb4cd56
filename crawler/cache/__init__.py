"""Links that were read earlier: where they are kept, for how long, and who fetches them."""
