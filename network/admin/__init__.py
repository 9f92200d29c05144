from network.admin import fleet, history, matrix, network, places, roads, tanks

__all__ = ["fleet", "history", "matrix", "network", "places", "roads", "tanks"]
