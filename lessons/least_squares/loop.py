import numpy as np


def least_squares(Phi, Y):
    n = Phi.shape[1]
    R, b = np.zeros((n, n)), np.zeros(n)
    for phi, y in zip(Phi, Y, strict=True):
        R = R + np.outer(phi, phi)  # adds up to Phi.T @ Phi
        b = b + phi * y  # adds up to Phi.T @ Y
    return np.linalg.solve(R, b)
