"""Difference-equation models, with MATLAB's signs and orders:

y(t) + a₁y(t−1) + … = b₁u(t−nk) + … + b_nb u(t−nk−nb+1) + e(t) + c₁e(t−1) + …
"""
