// The points of a box that satisfy some inequalities, as runs along one variable, each with the residue of its first
// point under a linear form. A variable that no inequality ties is scanned over one period of the form only, so a
// rectangle costs the same at any size.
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
    // An upper bound on the number of runs.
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
        Int scanned;  // The values visited: all, or one period.
    };

    void choose_levels(const Rows& rows, const Box& box, const Int* form, int along);
    Int factor(std::size_t row, std::size_t level) const { return factors_[row * levels_.size() + level]; }
    Int* slacks(std::size_t level) { return slacks_.data() + level * open_.size(); }

    static Int saturating_product(Int a, Int b) {
        Int product;
        return __builtin_mul_overflow(a, b, &product) ? std::numeric_limits<Int>::max() : product;
    }

    // A row's slack is its greatest value over the levels still open, so every row bounds every level.
    template <class Visit>
    bool descend(std::size_t depth, Int residue, Int copies, const Stop& stop, Visit& visit) {
        const Level& level = levels_[depth];
        const Int* slack = slacks(depth);
        Int first = 0;
        Int last = level.size - 1;
        for (std::size_t r = 0; r < open_.size(); r++) {
            const Int a = factor(r, depth);
            if (a > 0)
                first = std::max(first, level.size - 1 - floor_divide(slack[r], a));
            if (a < 0)
                last = std::min(last, floor_divide(slack[r], -a));
        }
        if (first > last)
            return true;
        residue = modulo(residue + modulo(first, modulus_) * level.weight, modulus_);
        if (depth + 1 == levels_.size())
            return visit(Run{residue, last - first + 1, copies});
        const bool periodic = level.scanned < level.size;
        if (periodic)
            last = level.scanned - 1;
        Int* next = slacks(depth + 1);
        for (Int value = first; value <= last; value++) {
            stop.check();
            for (std::size_t r = 0; r < open_.size(); r++) {
                const Int a = factor(r, depth);
                next[r] = slack[r] + a * (a > 0 ? value - (level.size - 1) : value);
            }
            const Int repeats = periodic ? (level.size - 1 - value) / level.scanned + 1 : 1;
            if (!descend(depth + 1, residue, saturating_product(copies, repeats), stop, visit))
                return false;
            residue = modulo(residue + level.weight, modulus_);
        }
        return true;
    }

    bool empty_ = false;
    Int modulus_ = 1;
    Int first_residue_ = 0;
    std::vector<int> open_;  // The rows that part of the box violates.
    std::vector<Level> levels_;
    std::vector<Int> factors_;
    std::vector<Int> slacks_;
};

}  // namespace cache
