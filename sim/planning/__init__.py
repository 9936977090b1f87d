"""The SimPy model of the plant, and the reading of stop logs."""
