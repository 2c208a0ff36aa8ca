// The exact sum of many fractions, when a multiple Q of the sum's denominator is known.
//
// The terms' own denominators have a far larger common multiple, so they are never all brought together. Instead each
// batch of terms is multiplied by Q * 2^62 and rounded down. That errs by less than 1 a batch, and the true total is a
// multiple of 2^62, so the nearest such multiple is the total. Terms join in a balanced tree until a batch is as long
// as Q, which makes the time nearly linear in their total length.
#pragma once
#include <map>

#include "linear/tableau.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

class FractionSum {
public:
    FractionSum(const Int& denominator, int workers);
    // The bottom is not zero, and may be negative. No two calls with the same `worker` overlap.
    void add(Int top, Int bottom, int worker);
    // Over the given denominator. Throws std::logic_error if the sum shows that it was none.
    Ratio total();

private:
    struct Batch {
        Int top;
        Int bottom;
        long terms;
    };
    struct alignas(WORKER_SPACING) Share {
        std::vector<Batch> open;  // of falling size
        Int scaled;
        long roundings = 0;
    };
    void close(Share& share) const;

    Int denominator_;
    Int scale_;
    std::vector<Share> shares_;
};

// How many vertices, at most, have each denominator.
using Denominators = std::map<Int, long>;

// A multiple of the denominator of (d + m)! times the integral of a polynomial of degree m, with integer coefficients.
// Triangulate on the vertices. A simplex's determinant has the denominators of d + 1 different vertices, and the
// polynomial adds those of m more, which may repeat.
Int integral_denominator(const Denominators& vertices, int dimension, int degree);

}  // namespace barvinok
