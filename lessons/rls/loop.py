import numpy as np


def rls(Phi, Y, theta, P, forgetting=1.0):
    estimates = []
    for phi, y in zip(Phi, Y, strict=True):
        epsilon = y - phi @ theta
        K = P @ phi / (forgetting + phi @ P @ phi)
        theta = theta + K * epsilon
        P = (P - np.outer(K, phi @ P)) / forgetting
        estimates.append(theta)
    return np.array(estimates)
