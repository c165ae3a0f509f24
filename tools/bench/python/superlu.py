"""K4: SciPy's SuperLU with its defaults, on the matrix that our side factorises."""

import numpy as np
from protocol import measurement, request, send, timed
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

arrays = np.load(request["file"])
A = csr_array((arrays["values"], arrays["columns"], arrays["rowPointers"])).tocsc()
factor, seconds = timed(lambda: splu(A))
x = 1 + np.sin(np.arange(A.shape[0]))
send({"factor": measurement(seconds, np.linalg.norm(factor.solve(A @ x) - x) / np.linalg.norm(x))})
