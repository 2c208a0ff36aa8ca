/* Cholesky factorisation in place. */
#include <math.h>

void cholesky(int n, double A[n][n])
{
#pragma scop
  for (int j = 0; j < n; j++) {
    A[j][j] = sqrt(A[j][j]);
    for (int i = j + 1; i < n; i++) {
      A[i][j] /= A[j][j];
      for (int k = j + 1; k <= i; k++)
        A[i][k] -= A[i][j] * A[k][j];
    }
  }
#pragma endscop
}
