/* The idioms of benchmark kernels in one function: filters, sweeps, triangles and dynamic programming. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <bench.h>
#include "medley.h"

#define pairs(a, b) (((a) + (b)) == 3 ? 1 : 0)
#define better(a, b) ((a >= b) ? a : b)

static void print(int n, REAL MATRIX(A, N, M, n, n))
{
  int i = 0;
  while (i < n)
    fprintf(stderr, "%f\n", A[i++][0]);
}

static void kernel(int n, int m, REAL gain, REAL MATRIX(A, N, M, n, m), REAL MATRIX(B, N, M, n, m), letter VECTOR(y1, N, n))
{
  int i, j, k;
  REAL left, right, carry, work[N];
  REAL small = LITERAL(0.5);
#pragma scop
  left = right = POWER(LITERAL(2.0), -gain) / (REAL) _N;
  for (j = 0; j < _M; j++) {
    carry = LITERAL(0.0);
    for (i = _N - 1; i >= 0; i--) {
      B[i][j] = left * A[i][j] + right * carry;
      carry = B[i][j];
    }
  }
  for (k = 1; k < _N; k++) {
    for (i = 0; i < k; i++)
      work[i] = ROOT(A[k - i - 1][0]);
    A[k][0] = work[0] <= small ? LITERAL(1.0) : work[0];
  }
  for (i = _N - 1; i >= 0; i--)
    for (j = i + 1; j < _N; j++) {
      if (j - 1 >= 0 && i + 1 < _N) {
        if (i < j - 1)
          B[i][j] = better(B[i][j], B[i + 1][j - 1] + pairs(y1[i], y1[j]));
        else
          B[i][j] = better(B[i][j], B[i + 1][j - 1]);
      }
      for (k = i + 1; k < j; k++)
        B[i][j] = better(B[i][j], B[i][k] + B[k + 1][j]);
    }
  B[_N - 1][_M - 1] = LITERAL(1.0);
#pragma endscop
}

static void run(int n, int m)
{
  letter letters[N] = {0};
  ON_HEAP(A, REAL, N, M)
  ON_HEAP(B, REAL, N, M)
  kernel(n, m, 1, *A, *B, letters);
  if (n > 42 && !strcmp(letters, ""))
    print(n, *B);
}
