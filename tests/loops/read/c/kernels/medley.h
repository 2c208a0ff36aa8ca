#ifndef N
# define N 12
#endif
#define M 20
#define _N BOUND(N, n)
#define _M BOUND(M, m)
typedef char letter;
