import numpy as np

import rid_core as rid

system = rid.Model(a=[-0.8], b=[1], c=[-0.8])
u = rid.input_signal("white", 1000, seed=1)
y = system.simulate(u, noise=1, seed=1)

y1 = np.r_[0, y[:-1]]  # y(t-1), from rest
u1, u2 = np.r_[0, u[:-1]], np.r_[0, 0, u[:-2]]
phi = np.column_stack([-y1, u1])
z = np.column_stack([-u2, u1])
rls = rid.RLS(p0=100).run(phi, y)
riv = rid.RIV(p0=100).run(phi, y, z)
print(rls.theta[-1], riv.theta[-1])
