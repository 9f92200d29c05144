"""Between the network in the database and a scenario, in both directions."""
