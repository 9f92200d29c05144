"""From a tank's history to what it holds and will sell. It imports no Django."""
