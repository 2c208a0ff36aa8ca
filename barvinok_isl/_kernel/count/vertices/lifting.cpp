#include "vertices/lifting.hpp"

#include <limits>

#include "runtime/watch.hpp"
#include "vertices/hull.hpp"

namespace barvinok {
namespace {

// Enough descents to know the work within a small factor, at a cost far below that of the hulls.
constexpr int DESCENTS = 32;

// The rows >= 0 of the hull of the points' first `width` entries.
Rows shadow(Rows points, int width) {
    for (Row& point : points)
        point.resize(width);
    Generators dual = *cone_generators(std::move(points), {}, width, std::numeric_limits<std::size_t>::max());
    for (const Row& equation : dual.lines) {
        dual.rays.push_back(equation);
        dual.rays.push_back(negated(equation));
    }
    return dual.rays;
}

}  // namespace

Lifting::Lifting(const Rows& points, const Rows& rows) : bounds_(points.at(0).size()) {
    assert(bounds_.size() > 1 && std::ranges::all_of(points, [](const Row& point) { return point[0] > 0; }));
    for (std::size_t k = 1; k < bounds_.size(); ++k) {
        bounds_[k] = k + 1 == bounds_.size() ? rows : shadow(points, k + 1);
        // A row without coordinate k holds on the shadow before.
        std::erase_if(bounds_[k], [&](const Row& row) { return !row[k]; });
    }
}

// The bounds of the next coordinate, at a point (1, x_1, ..., x_k) and with that coordinate 0.
Row Lifting::values_at(const Row& point) const {
    Row values;
    values.reserve(bounds_[point.size()].size());
    for (const Row& row : bounds_[point.size()])
        values.push_back(dot(point, row));
    Watch::spend(values.size() * point.size());
    return values;
}

// A row is divided only if it narrows the range, which a product shows.
Lifting::Range Lifting::range_of(std::size_t coordinate, const Row& values) const {
    std::optional<Int> low;
    std::optional<Int> high;
    for (std::size_t r = 0; r < values.size(); ++r) {
        const Int& slope = bounds_[coordinate][r][coordinate];
        std::optional<Int>& end = slope.sign() > 0 ? low : high;
        if (!end || (values[r] + slope * *end).sign() < 0)
            end = slope.sign() > 0 ? -floor_div(values[r], slope) : floor_div(values[r], -slope);
    }
    assert(low && high && "a polytope bounds each coordinate");
    return {*low, *high};
}

double Lifting::work() const {
    double total = 0;
    std::uint64_t random = 0;
    for (int descent = 0; descent < DESCENTS; ++descent) {
        double alike = 1;  // the points for which this one stands
        for (Row point{1}; point.size() < bounds_.size();) {
            total += alike * bounds_[point.size()].size();
            const Range range = range_of(point.size(), values_at(point));
            if (range.low > range.high)
                break;
            const Int length = range.high - range.low + 1;
            alike *= ratio(length, 1);
            random = scramble(random);
            point.push_back(range.low + floor_mod(Int(Word(random >> 2)), length));
        }
    }
    return total / DESCENTS;
}

// Counts all that lies over the point, as its last entry runs up to `last`.
void Lifting::lift(Row point, Int last, Workers& workers, std::vector<Total>& totals, int worker) const {
    const std::size_t next = point.size();
    for (Row values = values_at(point); point.back() <= last; point.back() += 1) {
        if (workers.has_idle_worker() && point.back() < last) {
            Row upper_half = point;
            upper_half.back() = floor_div(point.back() + last, Int(2)) + 1;
            workers.give([=, this, &workers, &totals](int other) { lift(upper_half, last, workers, totals, other); });
            last = upper_half.back() - 1;
        }
        const Range range = range_of(next, values);
        if (range.low <= range.high && next + 1 == bounds_.size()) {
            totals[worker].points += range.high - range.low + 1;
        } else if (range.low <= range.high) {
            Row longer = point;
            longer.push_back(range.low);
            lift(std::move(longer), range.high, workers, totals, worker);
        }
        Watch::spend(values.size());
        for (std::size_t r = 0; r < values.size(); ++r)
            values[r] += bounds_[next][r][next - 1];
    }
}

Int Lifting::count(int threads) const {
    Workers workers(threads);
    std::vector<Total> totals(threads);
    workers.run([&](int worker) { lift({1}, 1, workers, totals, worker); });
    Int points;
    for (const Total& total : totals)
        points += total.points;
    return points;
}

}  // namespace barvinok
