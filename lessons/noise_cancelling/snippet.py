import numpy as np

import rid_core as rid

notes = [659, 659, 698, 784, 784, 698, 659, 587]  # in hertz
t = np.arange(2000) / 8000
waves = np.sin(2 * np.pi * np.outer(notes, t))
tune = 0.5 * (np.sqrt(np.sin(4 * np.pi * t)) * waves).ravel()

path = [0, 0.3, 0.7, -0.4, -0.35, 0.1]
path += [0.25, 0.1, -0.12, -0.1, 0.04, 0.05]
u = rid.input_signal("coloured", 16000, seed=1, colour=0.6)
y = np.convolve(u, path)[:16000] + tune

u, y = np.pad(u, (11, 0)), np.pad(y, (11, 0))  # silence first
rows = rid.arx(y=y, u=u, na=0, nb=12, nk=0)
nlms = rid.Projection(gamma=0.02, alpha=0.1)
cleaned = nlms.run(rows.phi, rows.y).error
print(np.std(cleaned[-4000:] - tune[-4000:]))
