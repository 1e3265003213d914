import numpy as np

import rid_core as rid

phi = rid.regressors.line(np.linspace(0, 4, 12))
y = rid.scenarios.simulate(phi, [1, 0.6], noise=0.5, seed=1).y

C, d = [[1, 0]], [1]  # the height at x = 0 is 1
free = rid.least_squares(phi, y)
pinned = rid.least_squares(phi, y, constraint=(C, d))
print(free.theta, pinned.theta)
