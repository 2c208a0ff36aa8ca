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
        Rows facets = k + 1 == bounds_.size() ? rows : shadow(points, k + 1);
        // A row without coordinate k holds on the shadow before.
        std::erase_if(facets, [&](const Row& row) { return !row[k]; });
        const std::vector<IndexSet> corners = incidences(facets, points);
        for (std::size_t f = 0; f < facets.size(); ++f) {
            std::vector<Range> box;
            for (int corner : corners[f].members()) {
                const Row& point = points[corner];
                for (std::size_t i = 0; i < k; ++i) {
                    const Range own{ceil_div(point[i], point[0]), floor_div(point[i], point[0])};
                    if (box.size() == i)
                        box.push_back(own);
                    box[i] = {std::min(box[i].low, own.low), std::max(box[i].high, own.high)};
                }
            }
            if (!box.empty())
                bounds_[k].push_back({std::move(facets[f]), std::move(box)});
        }
    }
}

// The bounds of the next coordinate that may matter over a point (1, x_1, ..., x_k), whatever x_k is.
std::vector<Lifting::Line> Lifting::lines_over(const Row& point) const {
    const std::size_t next = point.size();
    std::vector<Line> lines;
    Watch::spend(bounds_[next].size());
    for (const Bound& bound : bounds_[next]) {
        std::size_t i = 1;
        while (i + 1 < next && bound.box[i].low <= point[i] && point[i] <= bound.box[i].high)
            ++i;
        if (i + 1 >= next)
            lines.push_back({dot(point, bound.row), bound.row[next - 1], bound.row[next]});
    }
    return lines;
}

// A row is divided only if it narrows the range, which a product shows.
Lifting::Range Lifting::range_of(const std::vector<Line>& lines) {
    std::optional<Int> low;
    std::optional<Int> high;
    for (const auto& [value, step, slope] : lines) {
        std::optional<Int>& end = slope.sign() > 0 ? low : high;
        if (!end || (value + slope * *end).sign() < 0)
            end = slope.sign() > 0 ? -floor_div(value, slope) : floor_div(value, -slope);
    }
    assert(low && high && "a polytope bounds each coordinate");
    return {*low, *high};
}

double Lifting::work() const {
    double total = 0;
    std::uint64_t random = 0;
    for (int descent = 0; descent < DESCENTS; ++descent) {
        double alike = 1;    // the points for which this one stands
        double parents = 1;  // and those for which it stands without its last coordinate
        for (Row point{1}; point.size() < bounds_.size();) {
            const std::vector<Line> lines = lines_over(point);
            total += parents * bounds_[point.size()].size() + alike * lines.size();
            const Range range = range_of(lines);
            if (range.low > range.high)
                break;
            const Int length = range.high - range.low + 1;
            parents = alike;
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
    for (std::vector<Line> lines = lines_over(point); point.back() <= last; point.back() += 1) {
        if (workers.has_idle_worker() && point.back() < last) {
            Row upper_half = point;
            upper_half.back() = floor_div(point.back() + last, Int(2)) + 1;
            workers.give([=, this, &workers, &totals](int other) { lift(upper_half, last, workers, totals, other); });
            last = upper_half.back() - 1;
        }
        const Range range = range_of(lines);
        if (range.low <= range.high && next + 1 == bounds_.size()) {
            totals[worker].points += range.high - range.low + 1;
        } else if (range.low <= range.high) {
            Row longer = point;
            longer.push_back(range.low);
            lift(std::move(longer), range.high, workers, totals, worker);
        }
        Watch::spend(lines.size());
        for (Line& line : lines)
            line.value += line.step;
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
