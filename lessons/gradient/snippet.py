import numpy as np

import rid_core as rid

u = rid.input_signal("coloured", 201, colour=0.6, seed=1)
phi = np.column_stack([u[1:], u[:-1]])
y = rid.scenarios.simulate(phi, [2, 0.5], noise=0.3, seed=1).y

lms = rid.LMS(gamma=0.05).run(phi, y)
approximation = rid.StochasticApproximation().run(phi, y)
rls = rid.RLS(p0=1e4).run(phi, y)
print(lms.theta[-1], approximation.theta[-1], rls.theta[-1])
