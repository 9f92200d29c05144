from network.admin import fleet, gauges, history, network, places, roads, supply, tanks

__all__ = ["fleet", "gauges", "history", "network", "places", "roads", "supply", "tanks"]
