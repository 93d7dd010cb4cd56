"""What a crawl found: the result, its stored form, its graph and its groups."""
