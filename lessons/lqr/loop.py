import numpy as np


def lqr(A, B, Q, R, N):
    S, gains = Q, []
    for _ in range(N):  # from the last step back to the first
        L = np.linalg.solve(R + B.T @ S @ B, B.T @ S @ A)
        S = Q + A.T @ S @ (A - B @ L)
        gains.append(L)
    return np.array(gains[::-1])  # u = -gains[t] @ x
