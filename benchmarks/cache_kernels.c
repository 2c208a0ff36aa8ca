/* The kernels of cache.py and cachegrind.py. All take the same arguments, so that one driver can call any. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MATRICES int n, double A[n][n], double B[n][n], double C[n][n]

void product(MATRICES) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        C[i][j] += A[i][k] * B[k][j];
}

void tiled_product(MATRICES) {
  for (int a = 0; a < n; a += 32)
    for (int b = 0; b < n; b += 32)
      for (int c = 0; c < n; c += 32)
        for (int i = a; i < MIN(a + 32, n); i++)
          for (int j = b; j < MIN(b + 32, n); j++)
            for (int k = c; k < MIN(c + 32, n); k++)
              C[i][j] += A[i][k] * B[k][j];
}

void transpose(MATRICES) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      B[j][i] = A[i][j];
}

void stencil(MATRICES) {
  for (int t = 0; t < 10; t++) {
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        B[i][j] = A[i - 1][j] + A[i][j - 1] + A[i][j + 1] + A[i + 1][j];
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        A[i][j] = B[i][j] * 0.25;
  }
}

void elimination(MATRICES) {
  for (int k = 0; k < n; k++)
    for (int i = k + 1; i < n; i++) {
      A[i][k] /= A[k][k];
      for (int j = k + 1; j < n; j++)
        A[i][j] -= A[i][k] * A[k][j];
    }
}

void gram(MATRICES) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++)
      for (int k = 0; k < n; k++)
        C[i][j] += A[i][k] * A[j][k];
}
