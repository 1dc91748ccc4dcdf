// Tuples through branches, early returns and indices that differ between chains.
functions {
  tuple(int, real) largest(vector x) {
    tuple(int, real) best = (1, x[1]);
    for (i in 2:size(x)) {
      if (x[i] > 1.5) return (i, 1.5);
      if (x[i] > best.2) best = (i, x[i]);
    }
    return best;
  }
}
parameters {
  tuple(vector[3], real<lower=0>) a;
  array[3] tuple(real, simplex[2]) b;
}
transformed parameters {
  tuple(matrix[2, 2], vector[2]) spectrum = eigendecompose_sym([[a.2, 1], [1, -a.2]]);
}
model {
  int k;
  real top;
  (k, top) = largest(a.1);
  tuple(real, vector[2]) picked = top > 0 ? b[k] : (1, spectrum.2);
  picked.2 ~ normal(picked.1 + top, a.2);
}
generated quantities {
  array[3] tuple(real, vector[2]) turned = reverse(b);
}
