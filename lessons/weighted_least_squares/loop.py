import numpy as np


def weighted_rls(Phi, Y, sigmas, theta, P):
    estimates = []
    for phi, y, sigma in zip(Phi, Y, sigmas, strict=True):
        epsilon = y - phi @ theta
        K = P @ phi / (sigma**2 + phi @ P @ phi)
        theta = theta + K * epsilon
        P = P - np.outer(K, phi @ P)
        estimates.append(theta)
    return np.array(estimates)
