import numpy as np


def arx_rls(inputs, y, na, nb, nk, theta, P):
    estimates = []
    for t in range(max(na, nk + nb - 1), len(y)):
        window = [-y[t - 1 - i] for i in range(na)]
        for u in inputs:
            window += [u[t - nk - i] for i in range(nb)]
        phi = np.array(window)
        epsilon = y[t] - phi @ theta
        K = P @ phi / (1 + phi @ P @ phi)
        theta = theta + K * epsilon
        P = P - np.outer(K, phi @ P)
        estimates.append(theta)
    return np.array(estimates)
