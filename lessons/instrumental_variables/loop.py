import numpy as np


def riv(Phi, Y, Z, theta, P, forgetting=1.0):
    estimates = []
    for phi, y, z in zip(Phi, Y, Z, strict=True):
        epsilon = y - phi @ theta
        K = P @ z / (forgetting + phi @ P @ z)
        theta = theta + K * epsilon
        P = (P - np.outer(K, phi @ P)) / forgetting
        estimates.append(theta)
    return np.array(estimates)
