"""What would change if demand, the fleet or a depot did. All of it happens on a copy."""

from planning.what_ifs.changes import Changes
from planning.what_ifs.starting import start_what_if

__all__ = ["Changes", "start_what_if"]
