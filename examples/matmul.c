/* A matrix product, and the same in square tiles. */
#ifndef TILE
#define TILE 32
#endif
#define min(a, b) ((a) < (b) ? (a) : (b))

void plain(int n, double A[n][n], double B[n][n], double C[n][n])
{
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        C[i][j] += A[i][k] * B[k][j];
}

void tiled(int n, double A[n][n], double B[n][n], double C[n][n])
{
  for (int ti = 0; ti < n; ti += TILE)
    for (int tj = 0; tj < n; tj += TILE)
      for (int tk = 0; tk < n; tk += TILE)
        for (int i = ti; i < min(ti + TILE, n); i++)
          for (int j = tj; j < min(tj + TILE, n); j++)
            for (int k = tk; k < min(tk + TILE, n); k++)
              C[i][j] += A[i][k] * B[k][j];
}
