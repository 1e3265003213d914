import numpy as np

import rid_core as rid

empty = np.array([-1.6065, 0.6065, 0.1065, 0.0902])
loaded = np.array([-1.8825, 0.8825, 0.02999, 0.02876])
wanted = np.poly([0.66 + 0.25j, 0.66 - 0.25j])
e = 0.005 * rid.scenarios.stream(1, "noise").normal(size=400)

rls = rid.RLS(forgetting=0.95, p0=1, theta0=empty)
state, angle, y, u = rls.start(4), [0, 0], [0, 0], [0, 0]
for t in range(400):
    motor = empty if t < 100 else loaded
    angle.append(motor @ [-angle[-1], -angle[-2], u[-1], u[-2]])
    y.append(angle[-1] + e[t])
    state = rls.step(state, [-y[-2], -y[-3], u[-1], u[-2]], y[-1])
    model = rid.Model(a=state.theta[:2], b=state.theta[2:])
    law = rid.pole_placement(model, wanted)
    r = 1 - t // 25 % 2
    feedback = law.S @ [y[-1], y[-2]] + law.R[1] * u[-1]
    u.append(law.T[0] * r - feedback)
print(law.R, law.S, law.T)
