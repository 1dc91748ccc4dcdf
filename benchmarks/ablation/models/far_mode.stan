// Nearly all the mass is far away, and the chains that are bound for it arrive late.
parameters { real x; }
model { target += log_mix(0.01, normal_lpdf(x | -1.9, 1e-4), normal_lpdf(x | 1e4, 1)); }
