import numpy as np

import rid_core as rid

plant = rid.Model(a=[-0.9], b=[0.5])
law = rid.Controller(S=1, T=1)  # u = r - y
r = np.zeros(401)
d = 0 * rid.input_signal("white", 401, seed=1)  # try 1 *
loop = rid.closed_loop(plant, law, r, dither=d, noise=1, seed=1)

rows = rid.arx(y=loop.y, u=loop.u, na=1, nb=1)
rls = rid.RLS(p0=100, theta0=[0, 0.2])
trace = rls.run(rows.phi, rows.y)
print(trace.theta[-1], trace.standard_errors)
