from planning.admin import exchange, fixed_trips, forecasts, nights, plans, runs, settings, trips

__all__ = ["exchange", "fixed_trips", "forecasts", "nights", "plans", "runs", "settings", "trips"]
