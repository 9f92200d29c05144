from planning.admin import outages

__all__ = ["outages"]
