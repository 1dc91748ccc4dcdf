// The gradient is constant, and only a wall that is not declared keeps the density proper.
parameters { real x; }
model { x ~ exponential(1); }
