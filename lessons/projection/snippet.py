import numpy as np

import rid_core as rid

turn = np.radians([0, -30] * 30)
phi = np.column_stack([np.cos(turn), np.sin(turn)])
y = rid.scenarios.simulate(phi, [1.5, 2], noise=0.03, seed=1).y

trace = rid.Projection(gamma=1, alpha=0).run(phi, y)
print(trace.theta[-1])
