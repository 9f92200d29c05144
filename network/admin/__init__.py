from network.admin import fleet, network, places, tanks

__all__ = ["fleet", "network", "places", "tanks"]
