"""A five-point stencil, and a sparse product that has no affine footprint."""


def smooth(A, B):
    n, m = A.shape
    for i in range(1, n - 1):
        for j in range(1, m - 1):
            B[i, j] = (A[i - 1, j] + A[i + 1, j] + A[i, j - 1] + A[i, j + 1]) / 4


def gather(n, values, columns, x, y):
    for i in range(n):
        for k in range(3):
            y[i] += values[i, k] * x[columns[i, k]]
