/* A triangular matrix-vector product, tiled as Pluto and CLooG print it. */
#ifndef TILE
#define TILE 32
#endif
#define min(a, b) ((a) < (b) ? (a) : (b))
#define floord(a, b) ((a) < 0 ? -((-(a) + (b) - 1) / (b)) : (a) / (b))

void product(int n, float L[][1024], float *x, float *y)
{
  for (int ti = 0; ti <= floord(n - 1, TILE); ti++)
    for (int tj = 0; tj <= ti; tj++)
      for (int i = TILE * ti; i <= min(n - 1, TILE * ti + TILE - 1); i++)
        for (int j = TILE * tj; j <= min(i, TILE * tj + TILE - 1); j++)
          y[i] += L[i][j] * x[j];
}
