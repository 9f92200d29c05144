"""The thesis's experiments, run again on generated instances. Start at experiments.py."""
