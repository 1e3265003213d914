"""A rule's plan, printed as Python, MATLAB or C."""
