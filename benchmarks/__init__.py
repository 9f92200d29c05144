"""Measure the planning methods beside a baseline: `make benchmark ARGS=--help`."""
