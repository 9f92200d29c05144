"""The operations report: what really happened in a period, beside what was planned."""
