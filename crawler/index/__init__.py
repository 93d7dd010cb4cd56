"""Back-link indexes on disk: `coterie index build` makes one, and `--link-index` reads it."""
