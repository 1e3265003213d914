import rid_core as rid

estimator = rid.RPEM(nb=1, nf=1, p0=100)  # theta is (b, f)
u = rid.input_signal("white", 3000, seed=1)
y = estimator.model([1, -0.9]).simulate(u, noise=1, seed=1)

trace = estimator.run(y=y, u=u)
rows = rid.arx(y=y, u=u, na=1, nb=1)  # theta is (a, b)
biased = rid.RLS(p0=1).run(rows.phi, rows.y)
print(trace.theta[-1], biased.theta[-1])
