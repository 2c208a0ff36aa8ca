// The points of a box that satisfy some inequalities, as runs along one variable, each with the residue of its first
// point under a linear form. Runs that differ only by whole periods of the form are reported together, so a rectangle
// or a trapezoid costs the same at any size.
#pragma once
#include <limits>
#include <numeric>

#include "box.hpp"

namespace cache {

// `copies` runs of `length` points. The form is `residue` at the first point, and grows by `Scan::run_weight()`.
struct Run {
    Int residue;
    Int length;
    Int copies;  // Saturates at the largest Int.
};

class Scan {
public:
    static constexpr int any_variable = -1;

    // `form` is a constant and a weight a variable, all reduced modulo `modulus`. Runs go along `along`.
    void prepare(const Rows& rows, const Box& box, const Int* form, Int modulus, int along);
    // About the number of runs.
    double work() const;
    Int run_weight() const { return levels_.back().weight; }

    // Calls `visit(Run)` until it returns false, and says whether it came to the end.
    template <class Visit>
    bool runs(const Stop& stop, Visit&& visit) {
        return empty_ || descend(0, first_residue_, 1, stop, visit);
    }

private:
    // A variable, counted in steps from its least value.
    struct Level {
        int variable;
        Int size;
        Int weight;
        Int scanned;  // The values visited: all, or one period if no row ties the variable.
    };

    // Finding where a trapezoid ends costs about as much as this many runs.
    static constexpr Int trapezoid_runs = 24;

    void choose_levels(const Rows& rows, const Box& box, const Int* form, int along);
    Int factor(std::size_t row, std::size_t level) const { return factors_[row * levels_.size() + level]; }
    Int* slacks(std::size_t level) { return slacks_.data() + level * open_.size(); }

    static Int saturating_product(Int a, Int b) {
        Int product;
        return __builtin_mul_overflow(a, b, &product) ? std::numeric_limits<Int>::max() : product;
    }

    // A row's slack is its greatest value over the levels still open, so every row bounds every level.
    Range values_at(std::size_t depth) {
        const Int most = levels_[depth].size - 1;
        const Int* slack = slacks(depth);
        Range values{0, most};
        for (std::size_t r = 0; r < open_.size(); r++) {
            const Int a = factor(r, depth);
            if (a > 0)
                values.low = std::max(values.low, most - floor_divide(slack[r], a));
            if (a < 0)
                values.high = std::min(values.high, floor_divide(slack[r], -a));
        }
        return values;
    }

    // Fixes the variable at `depth`, and gives the values of the next.
    Range values_below(std::size_t depth, Int value) {
        const Int* slack = slacks(depth);
        Int* next = slacks(depth + 1);
        for (std::size_t r = 0; r < open_.size(); r++) {
            const Int a = factor(r, depth);
            next[r] = slack[r] + a * (a > 0 ? value - (levels_[depth].size - 1) : value);
        }
        return values_at(depth + 1);
    }

    Int residue_at(std::size_t depth, Int residue, Int value) const {
        return modulo(residue + modulo(value, modulus_) * levels_[depth].weight, modulus_);
    }

    template <class Visit>
    bool descend(std::size_t depth, Int residue, Int copies, const Stop& stop, Visit& visit) {
        return across(depth, values_at(depth), residue, copies, stop, visit);
    }

    template <class Visit>
    bool across(std::size_t depth, Range values, Int residue, Int copies, const Stop& stop, Visit& visit) {
        if (values.low > values.high)
            return true;
        if (depth + 1 == levels_.size())
            return visit(Run{residue_at(depth, residue, values.low), values.size(), copies});
        const Level& level = levels_[depth];
        const bool periodic = level.scanned < level.size;
        if (periodic)
            values.high = level.scanned - 1;
        const bool by_trapezoids = straight_ends_ && !periodic && depth + 2 == levels_.size();
        for (Int value = values.low; value <= values.high; value++) {
            stop.check();
            if (by_trapezoids && values.high - value > modulus_ + trapezoid_runs) {
                const Int last = end_of_trapezoid(depth, value, values.high);
                if (!trapezoid(depth, {value, last}, residue, copies, visit))
                    return false;
                value = last;
                continue;
            }
            const Int repeats = periodic ? (level.size - 1 - value) / level.scanned + 1 : 1;
            const Int here = residue_at(depth, residue, value);
            if (!across(depth + 1, values_below(depth, value), here, saturating_product(copies, repeats), stop,
                        visit)) {
                return false;
            }
        }
        return true;
    }

    // The last value up to which both ends of the runs are linear, and the runs are all empty or none is.
    Int end_of_trapezoid(std::size_t depth, Int first, Int last);

    // Runs that lie a modulus apart start at one residue, and their lengths go in steps of a multiple of the modulus.
    // So they are copies of the shortest, and of a run that is one modulus long.
    template <class Visit>
    bool trapezoid(std::size_t depth, Range values, Int residue, Int copies, Visit& visit) {
        for (Int offset = 0; offset < std::min(modulus_, values.size()); offset++) {
            const Int value = values.low + offset;
            const Int further = (values.high - value) / modulus_;
            const Range first = values_below(depth, value);
            if (first.low > first.high)
                return true;
            const Int last_length = values_below(depth, value + further * modulus_).size();
            const Int start = residue_at(depth + 1, residue_at(depth, residue, value), first.low);
            const Int runs = further + 1;
            if (!visit(Run{start, std::min(first.size(), last_length), saturating_product(copies, runs)}))
                return false;
            const Int growth = std::abs(last_length - first.size()) / modulus_;
            const Int periods = runs % 2 ? saturating_product(growth / 2, runs) : saturating_product(growth, runs / 2);
            if (periods > 0 && !visit(Run{start, modulus_, saturating_product(copies, periods)}))
                return false;
        }
        return true;
    }

    bool empty_ = false;
    bool straight_ends_ = false;  // No row needs a division to bound the runs.
    Int modulus_ = 1;
    Int first_residue_ = 0;
    std::vector<int> open_;  // The rows that part of the box violates.
    std::vector<Level> levels_;
    std::vector<Int> factors_;
    std::vector<Int> slacks_;
};

}  // namespace cache
