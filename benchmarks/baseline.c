/* The plain O(sqrt n) counts that the circle and the hyperbola are timed against.
 * Usage: baseline circle|hyperbola N */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef unsigned __int128 wide;

static uint64_t root(wide n)
{
    uint64_t r = 0;
    for (uint64_t bit = UINT64_C(1) << 63; bit; bit >>= 1)
        if ((wide)(r | bit) * (r | bit) <= n) r |= bit;
    return r;
}

/* Column by column over one octant, keeping slack = n - x^2 - y^2 >= 0 with y as large as it can be. */
static wide circle(wide n)
{
    int64_t radius = (int64_t)root(n), diagonal = (int64_t)root(n / 2), y = radius;
    int64_t slack = (int64_t)(n - (wide)y * y);
    wide heights = 0;
    for (int64_t x = 1; x <= diagonal; x++) {
        for (slack -= 2 * x - 1; slack < 0; y--) slack += 2 * y - 1;
        heights += y;
    }
    return 1 + 4 * (radius + 2 * heights - (wide)diagonal * diagonal);
}

/* Dirichlet's formula: twice the columns up to sqrt n, less the square that is counted twice. */
static wide hyperbola(wide n)
{
    uint64_t diagonal = root(n);
    wide heights = 0;
    if (n <= UINT64_MAX)
        for (uint64_t x = 1; x <= diagonal; x++) heights += (uint64_t)n / x;
    else
        for (uint64_t x = 1; x <= diagonal; x++) heights += n / x;
    return 2 * heights - (wide)diagonal * diagonal;
}

static void print(wide n)
{
    if (n >= 10) print(n / 10);
    putchar('0' + (int)(n % 10));
}

int main(int argc, char **argv)
{
    if (argc != 3 || strlen(argv[2]) > 36 || argv[2][strspn(argv[2], "0123456789")]) {
        fputs("usage: baseline circle|hyperbola N, with N of at most 36 digits\n", stderr);
        return 2;
    }
    wide n = 0;
    for (const char *digit = argv[2]; *digit; digit++) n = 10 * n + (wide)(*digit - '0');
    print(strcmp(argv[1], "circle") ? hyperbola(n) : circle(n));
    putchar('\n');
    return 0;
}
