"""The solvers, their registry, and the driver that they share."""
