// The gradient in x is zero, so it says nothing of that scale.
parameters { real x; real y; }
model { y ~ std_normal(); target += -pow(x / 30, 40); }
