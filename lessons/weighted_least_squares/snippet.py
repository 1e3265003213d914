import numpy as np

import rid_core as rid

x = rid.scenarios.stream(1, "input").uniform(-2, 2, 100)
phi = rid.regressors.line(x)
sigma = np.tile([0.2] + [1] * 19, 5)  # A once, B 19 times
e = rid.scenarios.stream(1, "noise").normal(0, sigma)
y = phi @ [1, 0.6] + e

batch = rid.least_squares(phi, y, variances=sigma**2)
# With no drift, the Kalman filter is this recursion.
trace = rid.Kalman(noise_variance=sigma**2, p0=1e6).run(phi, y)
print(batch.theta, trace.theta[-1])
