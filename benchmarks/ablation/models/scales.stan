// Scales 14 orders of magnitude apart, and a mean a million standard deviations from the starts.
parameters { real a; real b; real c; }
model { a ~ normal(3, 1e-7); b ~ normal(0, 1e7); c ~ normal(1e6, 1); }
