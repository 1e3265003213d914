import numpy as np


def recursive_mean(Y):
    theta = 0.0  # the first gain, 1, erases this start
    estimates = []
    for t, y in enumerate(Y, start=1):
        epsilon = y - theta
        K = 1 / t
        theta = theta + K * epsilon
        estimates.append(theta)
    return np.array(estimates)
