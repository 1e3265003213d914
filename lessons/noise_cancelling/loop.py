import numpy as np


def cancel(U, Y, n, gamma, alpha):
    phi, theta, cleaned = np.zeros(n), np.zeros(n), []
    for u, y in zip(U, Y, strict=True):
        phi = np.r_[u, phi[:-1]]  # the latest n, newest first
        epsilon = y - phi @ theta
        K = gamma * phi / (alpha + phi @ phi)  # NLMS
        theta = theta + K * epsilon
        cleaned.append(epsilon)  # the error is the output
    return np.array(cleaned)
