// The second mode is 80 lower in log density, but so wide that it holds 95% of the mass.
parameters { real x; vector[3] y; }
model {
  target += x > 0 ? -square(x - 20) / 2 - dot_self(y) / 2
                  : -square(x + 20) / 2 - dot_self(y / 1e12) / 2 - 80;
}
