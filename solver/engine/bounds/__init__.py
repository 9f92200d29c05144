"""Lower bounds on the cost of every plan without shortfall. docs/proofs.md says why they hold."""
