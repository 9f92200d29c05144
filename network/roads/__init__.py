"""Distances, times and shapes of roads: from a router, or from a matrix that is uploaded."""
