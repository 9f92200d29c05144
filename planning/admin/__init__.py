from planning.admin import fixed_trips, plans, runs, settings

__all__ = ["fixed_trips", "plans", "runs", "settings"]
