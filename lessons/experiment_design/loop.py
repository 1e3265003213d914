import numpy as np


def rls(Phi, Y, p0):
    theta, P = np.zeros(Phi.shape[1]), p0 * np.eye(Phi.shape[1])
    for phi, y in zip(Phi, Y, strict=True):
        K = P @ phi / (1 + phi @ P @ phi)
        theta = theta + K * (y - phi @ theta)
        P = P - np.outer(K, phi @ P)
    return theta


def score_orders(Phi, Y, p0):
    # Phi's columns are u(t-1), u(t-2), and so on.
    N, longest = Phi.shape
    scores = []
    for n in range(1, longest + 1):
        theta = rls(Phi[:, :n], Y, p0)
        V = np.sum((Y - Phi[:, :n] @ theta) ** 2)
        aic = N * np.log(V / N) + 2 * n
        bic = N * np.log(V / N) + n * np.log(N)
        scores.append([aic, bic])
    return np.array(scores)
