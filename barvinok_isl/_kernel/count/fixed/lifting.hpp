// One worker's walk through the points of an Enumeration, in Words or in Ints. Only lifting.cpp includes this.
//
// Level k keeps the values of its rows with the coordinates before k - 1 put in, so a step of coordinate k - 1 costs
// one product for each row. Where a level has no projection, its range is narrowed by a combination of all rows.
#pragma once
#include "fixed/enumeration.hpp"
#include "runtime/watch.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

template <class T>
class Enumeration::Lifting {
public:
    explicit Lifting(const Enumeration& plan)
        : d_(plan.d_), guided_(plan.guided_), levels_(d_ + 1), point_(d_ + 1, 1), combination_(d_ + 1) {
        auto append = [](const Rows& rows, std::vector<T>& entries) {
            for (const Row& row : rows)
                std::ranges::transform(row, std::back_inserter(entries), narrow);
        };
        for (int k = 1; k <= d_; ++k) {
            levels_[k].size = narrow(plan.sizes_[k]);
            levels_[k].values.resize(plan.levels_[k].size());
            append(plan.levels_[k], levels_[k].entries);
        }
        append(plan.balanced_, balanced_);
        levels_[1].slice = plan.whole_;
        for (const Row& row : plan.balanced_)
            levels_[1].slacks.push_back(narrow(row[0]));
    }

    static T narrow(const Int& entry) {
        if constexpr (std::is_same_v<T, Word>)
            return entry.word();
        else
            return entry;
    }
    std::pair<T, T> first_range() {
        evaluate(1, 1);
        return range_from_values(1, 0);
    }
    // Readies the rows that bound coordinate k + 1 for any value of coordinate k.
    void prepare(int k) { evaluate(k + 1, k); }
    // Sets coordinate k, and returns the range of the next.
    std::pair<T, T> lift(int k, const T& x) {
        auto range = range_from_values(k + 1, x);
        point_[k] = x;
        if (k < guided_ && range.first <= range.second)
            narrow_by_slice(k, x, range.first, range.second);
        return range;
    }
    // What lift(k, x) costs, in row evaluations. A slice takes a few pivots, each over all rows and free columns.
    double cost(int k) const {
        const double slice = k < guided_ ? 1.5 * levels_[1].slacks.size() * (d_ - k + 4) + 100 : 0;
        return levels_[k + 1].values.size() + 4 + slice;
    }

    // Adds the points whose coordinate k, which is not the last, lies in [low, high].
    void scan(int k, T low, T high, Workers& workers, std::vector<Lifting>& team) {
        assert(1 <= k && k < d_);
        prepare(k);
        for (T x = high; x >= low; x -= 1) {
            Watch::spend(levels_[k + 1].values.size() + 4);
            if (x > low && workers.has_idle_worker() &&
                (k + LEAST_SHARED_DEPTH <= d_ || x - low > LEAST_SHARED_RANGE)) {
                T middle = low + floor_div(x - low - 1, T(2));
                workers.give([=, point = point_, level = levels_[k], &workers, &team](int worker) {
                    team[worker].point_ = point;
                    team[worker].levels_[k] = level;
                    team[worker].scan(k, low, middle, workers, team);
                });
                low = middle + 1;
            }
            auto [from, to] = lift(k, x);
            if (from > to)
                continue;
            if (k + 1 == d_)
                take_run(from, to);
            else
                scan(k + 1, from, to, workers, team);
        }
    }

    void take_run(const T& low, const T& high) {
        total += Int(high - low + 1);
        if constexpr (std::is_same_v<T, Word>)
            if (visit)
                (*visit)(member, point_.data(), low, high);
    }

    Int total;
    const Visitor* visit = nullptr;
    int member = 0;  // of the team

private:
    // Work is worth handing over if this many coordinates are still free below it, or its own range is that long.
    static constexpr int LEAST_SHARED_DEPTH = 4;
    static constexpr int LEAST_SHARED_RANGE = 1000;
    // Multipliers are rounded to whole numbers up to this, about the accuracy of a Slice.
    static constexpr double LARGEST_MULTIPLIER = 0x1p44;

    // Of numbers that are not negative.
    static Word quotient(Wide a, Wide b) { return a / b; }
    static Int quotient(const Int& a, const Int& b) { return floor_div(a, b); }

    // Words leave 65 bits for multipliers and for the number of rows.
    using Sum = std::conditional_t<std::is_same_v<T, Word>, Wide, Int>;
    struct Level {
        T size;
        std::vector<T> entries;  // of its rows, one after another
        std::vector<T> values;
        Slice slice;
        std::vector<T> slacks;  // of the balanced rows, with the earlier coordinates set and the others at 0
    };
    // The rows of a level, summed over their first `columns` columns.
    void evaluate(int k, int columns) {
        Level& level = levels_[k];
        for (std::size_t i = 0; i < level.values.size(); ++i) {
            T value = 0;
            for (int j = 0; j < columns; ++j)
                value += level.entries[i * (k + 1) + j] * point_[j];
            level.values[i] = value;
        }
    }
    std::pair<T, T> range_from_values(int k, const T& previous) const {
        const Level& level = levels_[k];
        T low = 0;
        T high = level.size;
        for (std::size_t i = 0; i < level.values.size() && low <= high; ++i) {
            const T* entry = &level.entries[i * (k + 1) + k];
            T value = level.values[i] + entry[-1] * previous;
            if (*entry > 0) {
                if (value + *entry * low < 0)
                    low = *entry == 1 ? -value : -floor_div(value, *entry);
            } else if (value + *entry * high < 0) {
                high = *entry == -1 ? value : floor_div(value, -*entry);
            }
        }
        return {low, high};
    }

    void narrow_by_slice(int k, const T& x, T& low, T& high) {
        Level& outer = levels_[k];
        Level& level = levels_[k + 1];
        outer.slice.cut(ratio(x, 1), level.slice);
        level.slacks.resize(outer.slacks.size());
        for (std::size_t i = 0; i < level.slacks.size(); ++i)
            level.slacks[i] = outer.slacks[i] + balanced_[i * (d_ + 1) + k] * x;
        for (int direction : {-1, 1}) {
            level.slice.climb(direction);
            narrow_by_combination(k + 1, direction, low, high);
            if (low > high)
                return;
        }
    }
    // Any combination of rows with multipliers >= 0 holds. The slice's leaves little of the later coordinates,
    // and that little is taken at its worst.
    void narrow_by_combination(int k, int direction, T& low, T& high) {
        const Level& level = levels_[k];
        double largest = 0;
        for (int j = 1; j <= level.slice.columns(); ++j)
            largest = std::max(largest, -direction * level.slice.slope(j));
        const double unit = -direction * LARGEST_MULTIPLIER / largest;
        Sum value = 0;
        std::fill(combination_.begin() + k, combination_.end(), Sum(0));
        for (int j = 1; j <= level.slice.columns(); ++j) {
            const double proposed = level.slice.slope(j) * unit;
            if (!(proposed >= 1 && proposed < 2 * LARGEST_MULTIPLIER))
                continue;
            const Word multiplier = proposed;
            const T* row = &balanced_[level.slice.label(j) * (d_ + 1)];
            value += Sum(multiplier) * level.slacks[level.slice.label(j)];
            for (int i = k; i <= d_; ++i)
                combination_[i] += Sum(multiplier) * row[i];
        }
        for (int i = k + 1; i <= d_; ++i)
            if (combination_[i] > 0)
                value += combination_[i] * levels_[i].size;
        const Sum& slope = combination_[k];  // value + slope * x >= 0
        if (value + slope * (slope > 0 ? high : low) < 0)
            low = high + 1;
        else if (value + slope * low < 0)
            low = quotient(slope - 1 - value, slope);
        else if (value + slope * high < 0)
            high = quotient(value, -slope);
    }

    int d_;
    int guided_;
    std::vector<Level> levels_;
    std::vector<T> point_;
    std::vector<T> balanced_;
    std::vector<Sum> combination_;
    char apart_[WORKER_SPACING] = {};  // keeps the workers' totals on different cache lines
};

}  // namespace barvinok
