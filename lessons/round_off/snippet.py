import numpy as np

import rid_core as rid

u, v = rid.scenarios.stream(1, "input").normal(size=(2, 60))
phi = np.column_stack([u + v / 30, u - v / 30])
y = rid.scenarios.simulate(phi, [1, 2], noise=0.1, seed=1).y

ends = {}
with_p = [rid.RLS, rid.JosephRLS]
for form in [*with_p, rid.InformationRLS, rid.SquareRootRLS]:
    trace = form(p0=1e5, precision="single").run(phi, y)
    ends[form.__name__] = trace.theta[-1].tolist()
print(ends)
