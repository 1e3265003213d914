import rid_core as rid

x = rid.scenarios.stream(0, "input").standard_normal(200)
phi = rid.regressors.line(x)
path = rid.scenarios.parameter_path
truth = path([3, 0.5], 200, change="walk", by=[0.1, 0], seed=1)
y = rid.scenarios.simulate(phi, truth, noise=0.5, seed=1).y

R1 = [[0.01, 0.0], [0.0, 0.0]]  # only the intercept drifts
kalman = rid.Kalman(drift=R1, noise_variance=0.25, p0=1e6)
trace = kalman.run(phi, y)
print(trace.theta[-1], truth[-1])
