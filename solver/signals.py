"""The signals that this app sends."""

from django.dispatch import Signal

# Sent with `run` and `result` once it is solved, for work that is too slow for a transaction. The
# receivers' answers reach `run_finished` as `prepared`.
run_solved = Signal()

# Sent with `run` and `result` inside the transaction that marks the run finished, so that what
# the receivers store is saved together with it, or not at all.
run_finished = Signal()
