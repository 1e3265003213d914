import numpy as np

import rid_core as rid

A, B = np.array([[1, 0.2], [0, 1]]), np.array([[0.02], [0.2]])
L = rid.lqr(A, B, np.diag([1, 0.1]), 0.5, horizon=40).gains
R1, R2, P0 = 0.15**2 * B @ B.T, 0.1**2, np.diag([4, 0.1])
noises = {"drift": R1, "noise_variance": R2, "p0": P0}
kalman = rid.StateKalman(A=A, B=B, C=[1, 0], **noises)
K = kalman.run(y=np.zeros(40)).gain  # K never sees y

gusts = rid.scenarios.stream(1, "gusts").normal(0, 0.15, 40)
noise = rid.scenarios.stream(1, "sensor").normal(0, 0.1, 40)
x, x_bar = np.array([-2, 0]), np.zeros(2)
for t in range(40):
    x_hat = x_bar + K[t] * (x[0] + noise[t] - x_bar[0])
    u = -L[t] @ x_hat
    x, x_bar = A @ x + B @ (u + gusts[t]), A @ x_hat + B @ u
print(x)
