import numpy as np


def add_readings(P, Phi):
    for phi in Phi:
        g = P @ phi
        d = 1 + phi @ g
        P = P - np.outer(g, g / d)
    return P


def lemma(A_inv, B, C, D):
    tall, flat = A_inv @ B, D @ A_inv
    S = np.linalg.inv(C) + D @ tall
    return A_inv - tall @ np.linalg.inv(S) @ flat
