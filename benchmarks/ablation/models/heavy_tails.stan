// A chain far out in a tail can outweigh all the others.
parameters { vector[10] x; }
model { x ~ student_t(3, 0, 1); }
