"""Travel matrices, stored once for the network and all runs. Infinity stands for no road."""
