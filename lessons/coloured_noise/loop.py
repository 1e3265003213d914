import numpy as np


def els(u, y, na, theta, P, after=True):
    eta, estimates = [0.0, 0.0], []
    for t in range(na, len(y)):
        past = [-y[t - 1 - i] for i in range(na)]
        phi = np.array([*past, u[t - 1], eta[-1], eta[-2]])
        epsilon = y[t] - phi @ theta
        K = P @ phi / (1 + phi @ P @ phi)
        theta = theta + K * epsilon
        P = P - np.outer(K, phi @ P)
        eta.append(y[t] - phi @ theta if after else epsilon)
        estimates.append(theta)
    return np.array(estimates)
