import numpy as np
from numpy.linalg import inv

from rid_core.scenarios import stream

n, k = 12, 2
A = 2 * np.eye(n) + stream(1, "A").normal(0, n**-0.5, (n, n))
B = stream(1, "B").normal(0, n**-0.5, (n, k))
C = np.eye(k) + stream(1, "C").normal(0, n**-0.5, (k, k)) / 4
D = stream(1, "D").normal(0, n**-0.5, (k, n))

old = inv(A)
S = inv(C) + D @ old @ B
new = old - (old @ B) @ inv(S) @ (D @ old)
print(abs(new - inv(A + B @ C @ D)).max())
