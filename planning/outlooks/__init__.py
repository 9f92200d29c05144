"""The tanks' outlooks, from the history in the database. `planning.forecast` has the arithmetic."""
