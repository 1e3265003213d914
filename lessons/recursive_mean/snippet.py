import numpy as np

import rid_core as rid

ones = np.ones((500, 1))  # each reading is 1 times the level
y = rid.scenarios.simulate(ones, [2], noise=0.5, seed=1).y

means = rid.recursive_mean(y)
print(means[-1], y.mean())
