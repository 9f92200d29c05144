"""How the work in hand becomes part of a scenario. It imports no Django."""
