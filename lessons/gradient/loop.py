import numpy as np


def lms(Phi, Y, theta, gamma):
    estimates = []
    for phi, y in zip(Phi, Y, strict=True):
        epsilon = y - phi @ theta
        theta = theta + gamma * phi * epsilon
        estimates.append(theta)
    return np.array(estimates)


def stochastic_approximation(Phi, Y, theta):
    estimates, total = [], 0.0  # the total is 1/p
    for phi, y in zip(Phi, Y, strict=True):
        epsilon = y - phi @ theta
        total += phi @ phi
        if total > 0:
            theta = theta + phi * epsilon / total
        estimates.append(theta)
    return np.array(estimates)
