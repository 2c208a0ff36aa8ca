/* Array and size macros in the manner of benchmark suites. */
#ifndef BENCH_H
#define BENCH_H
#include <stdlib.h>

#ifdef FIXED_BOUNDS
# define BOUND(fixed, variable) fixed
#else
# define BOUND(fixed, variable) variable
#endif
#ifdef VARIABLE_ROWS
# define EXTENT(fixed, variable) variable + 0
#else
# define EXTENT(fixed, variable) fixed + 0
#endif
#define VECTOR(name, D, d) name[restrict EXTENT(D, d)]
#define MATRIX(name, D, E, d, e) name[restrict EXTENT(D, d)][EXTENT(E, e)]
#define ON_HEAP(name, type, D, E) type (*name)[D][E]; name = (type (*)[D][E]) calloc((D) * (E), sizeof(type));

#ifdef SINGLE
# define REAL float
# define LITERAL(x) x##f
# define ROOT(x) sqrtf(x)
# define POWER(x, y) powf(x, y)
#else
# define REAL double
# define LITERAL(x) x
# define ROOT(x) sqrt(x)
# define POWER(x, y) pow(x, y)
#endif
#endif
