import numpy as np


def square_root_rls(Phi, Y, p0):
    n = Phi.shape[1]
    M = np.zeros((n + 1, n + 1), Phi.dtype)  # [U z; phi y]
    M[:n, :n] = np.eye(n) / np.sqrt(p0)  # the first guess is 0
    estimates = []
    for phi, y in zip(Phi, Y, strict=True):
        M[n] = [*phi, y]
        for i in range(n):
            a, b = M[i, i], M[n, i]
            G = np.array([[a, b], [-b, a]]) / np.hypot(a, b)
            M[[i, n], i:] = G @ M[[i, n], i:]
        U, z = M[:n, :n], M[:n, n]
        estimates.append(np.linalg.solve(U, z))
    return np.array(estimates)
