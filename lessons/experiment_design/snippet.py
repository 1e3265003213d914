import numpy as np

import rid_core as rid

omega = np.pi * (np.arange(60) + 0.5) / 60
share = 1 / (1 + ((omega - 0.8) / 0.5) ** 2)
share /= share.sum()
phase = rid.scenarios.stream(0, "phase").uniform(0, 2 * np.pi, 60)
waves = np.cos(np.outer(np.arange(150), omega) + phase)
u = waves @ np.sqrt(2 * share)

mount = rid.Model(b=[1.2, 0.6, -0.1, -0.5, -0.4, -0.3])
y = mount.simulate(u, noise=0.5, seed=2)
rows = rid.arx(y=y, u=u, nb=6)
trace = rid.RLS(p0=100).run(rows.phi[-120:], rows.y[-120:])
model = rid.Model(b=trace.theta[-1])
print(abs(model.frequency_response([0.8, 2.5])))
