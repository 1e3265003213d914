"""From trees to a problem: each name has a shape, and the given equations are sorted out."""
