"""The Voronoi discrete bat algorithm (Qi et al., 2018). Equation numbers are the paper's."""
