#include "tables/partial_sums.hpp"

#include <cmath>

#include "runtime/watch.hpp"
#include "tables/rewriting.hpp"
#include "tables/sum_table.hpp"

namespace barvinok {
namespace {

// What a cell costs beside its words, and a line of cells for each axis, in words written.
constexpr double CELL_WORK = 1;
constexpr double AXIS_WORK = 1.5;

// Rows that differ in few places, such as the margins of a table and their total, leave a short difference.
BoxedSystem sparse_equations(const BoxedSystem& system) {
    BoxedSystem result = system;
    for (BoundedSum& sum : result.sums) {
        if (sum.allowed.length() == 1)
            continue;
        sum.terms.push_back({int(result.sizes.size()), 1});
        result.sizes.push_back(sum.allowed.length() - 1);
        sum.allowed.low = sum.allowed.high;
    }
    System dense;
    for (const BoundedSum& sum : result.sums) {
        Row& row = dense.equalities.emplace_back(result.sizes.size() + 1);
        row[0] = -sum.allowed.low;
        for (Monomial term : sum.terms)
            row[term.variable + 1] = term.coefficient;
    }
    make_sparse(dense);
    std::vector<BoundedSum> sums;
    for (const Row& row : dense.equalities) {
        Int longest = abs(row[0]);
        for (std::size_t j = 1; j < row.size(); ++j)
            longest += abs(row[j]) * result.sizes[j - 1];
        if (longest.bit_length() > BoxedSystem::SUM_BITS)
            return result;
        BoundedSum sum{{}, {-row[0].word(), -row[0].word()}};
        for (std::size_t j = 1; j < row.size(); ++j)
            if (row[j])
                sum.terms.push_back({int(j - 1), row[j].word()});
        result.empty |= (sum.allowed & result.reach(sum.terms)).empty();
        if (!sum.terms.empty())
            sums.push_back(std::move(sum));
    }
    result.sums = std::move(sums);
    return result;
}

}  // namespace

PartialSums::PartialSums(const BoxedSystem& system)
    : system_(sparse_equations(system)), columns_(system_.sizes.size()), work_(INFINITY), bytes_(INFINITY) {
    if (system_.empty) {
        work_ = bytes_ = 0;
        return;
    }
    // The widest row becomes the table's last axis, along which the inner loop runs.
    std::ranges::stable_sort(system_.sums, {}, [&](const BoundedSum& sum) {
        const Span reach = system_.reach(sum.terms);
        return std::min(sum.allowed.low - reach.low, reach.high - sum.allowed.low);
    });
    for (std::size_t i = 0; i < system_.sums.size(); ++i)
        for (Monomial term : system_.sums[i].terms)
            columns_[term.variable].emplace_back(i, term.coefficient);
    for (const VariableOrder& order : sweeping_orders(system))
        consider(with_slacks(order, system.sizes.size()));
    for (VariableOrder& order : sweeping_orders(system_))
        consider(std::move(order));
}

VariableOrder PartialSums::with_slacks(const VariableOrder& order, std::size_t first_slack) const {
    std::vector<std::size_t> turn(columns_.size());
    for (std::size_t k = 0; k < order.size(); ++k)
        turn[order[k]] = k;
    VariableOrder result = order;
    for (std::size_t slack = first_slack; slack < columns_.size(); ++slack) {
        turn[slack] = order.size();
        for (auto [row, coefficient] : columns_[slack]) {
            std::size_t last = 0;
            for (Monomial term : system_.sums[row].terms)
                if (std::size_t(term.variable) < first_slack)
                    last = std::max(last, turn[term.variable]);
            turn[slack] = std::min(turn[slack], last);
        }
        result.push_back(slack);
    }
    std::ranges::stable_sort(result, {}, [&](int variable) { return turn[variable]; });
    return result;
}

// Calls step(axes, size, limbs) for each variable: the rows that are open or have it, its largest value, and the
// words that hold the sum of the whole next table.
template <class Step>
void PartialSums::each_step(const VariableOrder& order, Step step) const {
    std::vector<Span> whole;
    for (const BoundedSum& sum : system_.sums)
        whole.push_back(system_.reach(sum.terms));
    std::vector<Span> fixed(whole.size());
    std::vector<Axis> rows(whole.size());
    std::vector<Axis> axes;
    Int most_ways = 1;
    for (int variable : order) {
        for (Axis& row : rows)
            row = {row.after, row.after, 0};
        Word choices = system_.sizes[variable] + 1;
        for (auto [i, coefficient] : columns_[variable]) {
            fixed[i] = fixed[i] + system_.reach({variable, coefficient});
            rows[i].after = open_values(system_.sums[i].allowed, whole[i], fixed[i]);
            rows[i].step = coefficient;
            choices = std::min(choices, (rows[i].after.length() - 1) / std::abs(coefficient) + 1);
        }
        most_ways *= choices;
        axes.clear();
        std::ranges::copy_if(rows, std::back_inserter(axes),
                             [](Axis row) { return row.step || row.after.length() > 1; });
        step(axes, system_.sizes[variable], (most_ways.bit_length() + 63) / 64);
        Watch::spend(4 * rows.size());
    }
}

void PartialSums::consider(VariableOrder order) {
    double work = 0;
    double most_words = 1;
    each_step(order, [&](const std::vector<Axis>& axes, Word, int limbs) {
        double cells = 1;
        double line = 1;
        for (const Axis& axis : axes) {
            cells *= axis.after.length();
            if (axis.after.length() > 1)
                line = axis.after.length();
        }
        work += cells * (limbs + CELL_WORK + AXIS_WORK * axes.size() / line);
        most_words = std::max(most_words, cells * limbs);
    });
    if (!(work < work_))
        return;
    work_ = work;
    bytes_ = 2 * sizeof(mp_limb_t) * most_words;
    order_ = std::move(order);
}

Int PartialSums::count(int threads) const {
    if (system_.empty)
        return 0;
    SumTable table(bytes_ / (2 * sizeof(mp_limb_t)), threads);
    each_step(order_, [&](const std::vector<Axis>& axes, Word size, int limbs) { table.advance(axes, size, limbs); });
    return table.only_entry();
}

}  // namespace barvinok
