"""The S matrix as a sum over poles, G(V) = Re Σ_p R_p / (V − z_p), which are found once for all biases."""
