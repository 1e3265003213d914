import rid_core as rid

system = rid.Model(a=[-1.5, 0.7], b=[1, 0.5], nk=1)
u = rid.input_signal("prbs", 150, seed=1)
y = system.simulate(u, noise=0.15, seed=1)

rows = rid.arx(y=y, u=u, na=2, nb=2, nk=1)
trace = rid.RLS(p0=100).run(rows.phi, rows.y)
model = rid.Model.from_theta(trace.theta[-1], na=2, nb=2, nk=1)
print(model.theta, model.poles)
