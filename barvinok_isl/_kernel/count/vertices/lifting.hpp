// Counts the integer points of a polytope whose vertices are known, one coordinate after another.
//
// The shadow of the polytope on its first k coordinates is the hull of its vertices, cut to k entries. So it costs one
// hull and no elimination, and its facets give the exact range of coordinate k over each point of the shadow before.
// This is the project-and-lift method of Normaliz, as its manual describes it, with the last
// coordinate counted and not listed. The time is the points of each shadow times the facets of the next: unlike that of
// cones, it does not grow with the number of facets that meet in a vertex.
// A facet can end a range only over the box around its own vertices, which leaves few of them to evaluate.
#pragma once
#include "arithmetic/rows.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

class Lifting {
public:
    // `points` are rows (q, p) with q > 0, for p / q, in one dimension or more. `rows` >= 0 describe their hull.
    Lifting(const Rows& points, const Rows& rows);

    // The rows that `count` will evaluate, estimated by random descents (Knuth, 1975).
    double work() const;
    Int count(int threads) const;

private:
    struct Range {
        Int low;
        Int high;
    };
    struct alignas(WORKER_SPACING) Total {
        Int points;
    };
    struct Bound {
        Row row;
        std::vector<Range> box;  // of the integers, for each entry of a point before the bounded one
    };
    struct Line {
        Int value;  // of the row at the point, with the next coordinate 0
        Int step;   // its coefficient of the point's last coordinate
        Int slope;  // and of the next
    };
    std::vector<Line> lines_over(const Row& point) const;
    static Range range_of(const std::vector<Line>& lines);
    void lift(Row point, Int last, Workers& workers, std::vector<Total>& totals, int worker) const;

    // For each coordinate from 1 on, the facets of its shadow in which it occurs.
    std::vector<std::vector<Bound>> bounds_;
};

}  // namespace barvinok
