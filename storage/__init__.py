"""The database: links, runs, studies and the state of jobs, in SQLite or PostgreSQL. Private."""

__all__: list[str] = []
