import rid_core as rid

system = rid.Model(a=[-0.8], b=[1], c=[-0.7, 0])
u = rid.input_signal("white", 3000, seed=1, runs=20)
y = system.simulate(u, noise=1, seed=1, runs=20)

rows = rid.arx_many(y=y, u=u, na=1, nb=1)
rls = rid.RLS(p0=1).run_many(rows.phi, rows.y)
els = rid.ELS(na=1, nb=1, nc=2, p0=1).run_many(y=y, u=u)
for runs in (rls, els):
    print(rid.repeated.band(runs.theta[:, -1]).median)
