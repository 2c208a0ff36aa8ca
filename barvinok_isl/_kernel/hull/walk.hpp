// The sum of a conic's whole heights over a range of columns, in about n^(1/3) steps and constant memory.
//
// Like the hull walk of plane/hull_walk.py, this goes through the Stern-Brocot slopes in order. It stops some levels
// short of the depth at which the hull's edges lie, so that one slope serves an arc of many edges. Only a few lattice
// lines of that slope cut the arc, and a square root counts the points on each. That replaces the walk's
// unpredictable branches by arithmetic. Any slope and any length of arc give the exact sum; they only set the cost.
//
// With n < 2^120, columns are below 2^60, p*q and q^2 below 2^41, and w on an arc below 2^50.
#pragma once

#include <utility>

#include "curves.hpp"
#include "levels.hpp"

namespace hull {

// The largest denominator, over the curve's flatness, balances the cost of an arc against that of its levels.
// Those are cheap in vectors, so there the slivers are thicker; but on a flatter curve only thin ones fit in doubles.
constexpr double ORDER_FOR_THICK_SLIVERS = 0.25;
constexpr double ORDER_FOR_THIN_SLIVERS = 0.35;
constexpr double MOST_FLATNESS_FOR_THICK_SLIVERS = 0x1p18;
// Where the curve bends more than this, an arc has too few columns to pay for itself.
constexpr double LEAST_FLATNESS = 3.5;

inline Shortcut by_arcs("conics: arcs", "n < 2^120, which bounds the numbers as stated above");
inline Shortcut in_doubles("conics: levels in doubles", "exact_in_doubles holds for all levels that were tallied");

// A slope and the one before it in the walk. (-before.q, before.p) leads one level into the region.
struct Neighbours {
    Slope before;
    Slope now;

    // The next fraction of the Farey sequence. The order must not fall.
    Slope next(Word order) const {
        Word times = Divisor(now.q).divide(order + before.q).whole;
        return {times * now.p - before.p, times * now.q - before.q};
    }
};

// The last convergent of `slope` with a denominator of at most `order`.
inline Neighbours descend(double slope, Word order, int inward) {
    Slope before{1, 0};
    Slope now{Word(slope), 1};
    for (double rest = slope - std::floor(slope); rest * double(order) > 1; rest -= std::floor(rest)) {
        rest = 1 / rest;
        const Word times = Word(rest);
        if (times * now.q + before.q > order)
            break;
        before = std::exchange(now, Slope{times * now.p + before.p, times * now.q + before.q});
    }
    if (before.p * now.q - now.p * before.q != inward)
        before = {-before.p, -before.q};
    return {before, now};
}

// The heights of the periods * q columns from x on.
template <class Curve>
Wide arc_sum(const Curve& curve, Word x, Word periods, Neighbours slopes, bool vectors) {
    constexpr int inward = Curve::inward;
    const auto [p, q] = slopes.now;
    const auto [p0, q0] = slopes.before;
    assert(periods > 0 && p0 * q - p * q0 == inward);
    const auto [a, b] = Curve::axis(slopes.now);
    const auto [a0, b0] = Curve::axis(slopes.before);
    const Word spacing = a * q + b * p;
    const Wide y = curve.height(x);
    const Wide level = Wide(p) * x + q * y;
    const Word position = narrow(Wide(a) * x - b * y);

    // The level `depth` steps inward meets the region when `discriminant` >= 0. Find the outermost that does.
    const Wide here = spacing * curve.residual(x, y) + Wide(position) * position;
    const auto discriminant = [&](Word depth) { return here + (2 * level + inward * depth) * depth; };
    Word depth = Word(std::ceil(-approximate_signed(here) / (2 * approximate(level))));
    while (discriminant(depth - 1) >= 0)
        --depth;
    while (discriminant(depth) < 0)
        ++depth;

    // The sliver's origin is on that level, at column x or less than a period after it.
    const Quotient shift = Divisor(q).divide(narrow(Wide(depth) * q0 + q - 1));
    const Word x1 = x + q - 1 - shift.rest;
    const Wide y1 = y + Wide(depth) * p0 - Wide(shift.whole) * p;
    const Sliver sliver{.constant = curve.residual(x1, y1),
                        .growth = Wide(a0) * x1 - b0 * y1,
                        .bend = a0 * q0 + b0 * p0,
                        .offset = narrow(b * y1 - Wide(a) * x1),
                        .drift = a * q0 + b * p0,
                        .spacing = spacing,
                        .lag = q0,
                        .lead = shift.rest,
                        .period = q,
                        .periods = periods};
    std::optional<Tally> tally = vectors ? tally_in_vectors(sliver) : std::nullopt;
    if (!in_doubles.when(tally.has_value()))
        tally = tally_in_integers(sliver);

    // Over whole periods, the points under a lattice line have a closed form.
    const Wide line = q * y + inward * (depth + tally->levels) - (inward > 0);
    return periods * line - periods * (q - 1 + Wide(p) * (periods * q - 1)) / 2 - inward * tally->points;
}

// The heights of the columns in [x, end).
template <class Curve>
Wide column_sum(const Curve& curve, Word x, Word end, bool vectors) {
    vectors = vectors && has_vectors();
    const double order_factor = vectors && curve.flatness(end) < MOST_FLATNESS_FOR_THICK_SLIVERS
                                    ? ORDER_FOR_THICK_SLIVERS
                                    : ORDER_FOR_THIN_SLIVERS;
    const auto order = [&](Word column) {
        return std::max<Word>(Word(order_factor * curve.flatness(column) + 0.5), 1);
    };

    const Word start = std::clamp(Word(curve.column_as_flat_as(LEAST_FLATNESS)), x, std::max(x, end));
    Wide sum = curve.sum_one_by_one(x, start);
    x = start;
    if (!by_arcs.when(x < end))
        return sum;

    Neighbours slopes = descend(curve.slope_at(x), order(x), Curve::inward);
    for (bool last = false; !last;) {
        // A slope serves until the curve is as steep as its mediant with the next one.
        const Slope now = slopes.now;
        const Slope next = slopes.next(order(x));
        const double handover = curve.column_at(double(now.p + next.p), double(now.q + next.q));
        last = !(handover < double(end));
        const Word periods = Divisor(now.q).divide((last ? end : std::min(Word(handover), end)) - x).whole;
        if (periods > 0) {
            sum += arc_sum(curve, x, periods, slopes, vectors);
            x += periods * now.q;
        }
        slopes = {now, next};
    }
    return sum + curve.sum_one_by_one(x, end);
}

}  // namespace hull
