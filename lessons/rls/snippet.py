import rid_core as rid

x = rid.scenarios.stream(1, "input").uniform(-2, 2, 100)
phi = rid.regressors.line(x)
y = rid.scenarios.simulate(phi, [1, 0.6], noise=0.5, seed=1).y

trace = rid.RLS(forgetting=1, p0=100).run(phi, y)
print(trace.theta[-1])
