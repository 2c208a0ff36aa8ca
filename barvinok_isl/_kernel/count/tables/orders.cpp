#include "tables/orders.hpp"

#include <bit>
#include <cmath>
#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

VariableOrder as_written(std::size_t count) {
    VariableOrder order(count);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

VariableOrder sum_by_sum(const BoxedSystem& system, bool short_first) {
    std::vector<int> sums = as_written(system.sums.size());
    std::ranges::stable_sort(sums, {}, [&](int i) { return system.sums[i].terms.size(); });
    if (!short_first)
        std::ranges::reverse(sums);
    VariableOrder order;
    std::vector<bool> placed(system.sizes.size());
    auto place = [&](int variable) {
        if (!placed[variable])
            order.push_back(variable);
        placed[variable] = true;
    };
    for (int i : sums) {
        const LinearSum& terms = system.sums[i].terms;
        if (std::ranges::any_of(terms, [&](Monomial term) { return bool(placed[term.variable]); }))
            continue;
        for (Monomial term : terms)
            place(term.variable);
    }
    for (int variable : as_written(placed.size()))
        place(variable);
    return order;
}

VariableOrder narrowest_first(const BoxedSystem& system) {
    struct Share {
        int sum;
        Span reach;
    };
    std::vector<std::vector<Share>> shares(system.sizes.size());
    std::vector<Span> whole;
    for (const BoundedSum& sum : system.sums) {
        for (Monomial term : sum.terms)
            shares[term.variable].push_back({int(whole.size()), system.reach(term)});
        whole.push_back(system.reach(sum.terms));
    }
    std::vector<Span> fixed(whole.size());
    auto values = [&](int i, Span part) {
        const bool finished = part.length() == whole[i].length();
        return finished ? 1.0 : double(open_values(system.sums[i].allowed, whole[i], part).length());
    };
    auto growth = [&](int variable) {
        double factor = 1;
        for (auto [i, reach] : shares[variable])
            factor *= values(i, fixed[i] + reach) / values(i, fixed[i]);
        Watch::spend(8 * shares[variable].size());
        return factor;
    };
    VariableOrder order = as_written(shares.size());
    for (auto next = order.begin(); next != order.end(); ++next) {
        std::vector<double> growths(order.end() - next);
        std::transform(next, order.end(), growths.begin(), growth);
        const auto best = next + (std::ranges::min_element(growths) - growths.begin());
        std::rotate(next, best, best + 1);
        for (auto [i, reach] : shares[*next])
            fixed[i] = fixed[i] + reach;
    }
    return order;
}

// The graph of the variables, as one set of bits for each.
class Neighbours {
public:
    explicit Neighbours(const BoxedSystem& system) : words_(system.sizes.size() / 64 + 1) {
        bits_.resize(system.sizes.size() * words_);
        for (const BoundedSum& sum : system.sums)
            for (Monomial a : sum.terms)
                for (Monomial b : sum.terms)
                    set(a.variable, b.variable);
    }

    // The links that are missing among the neighbours, and their number.
    std::pair<long, long> fill_and_degree(int variable) const {
        long missing = 0;
        long degree = 0;
        each_neighbour(variable, [&](int other) {
            for (std::size_t w = 0; w < words_; ++w)
                missing += std::popcount(of(variable)[w] & ~of(other)[w]);
            ++degree;
        });
        Watch::spend(degree * words_);
        return {missing, degree};
    }

    void eliminate(int variable) {
        each_neighbour(variable, [&](int other) {
            if (other == variable)
                return;
            for (std::size_t w = 0; w < words_; ++w)
                bits_[other * words_ + w] |= of(variable)[w];
            bits_[other * words_ + variable / 64] &= ~(std::uint64_t(1) << variable % 64);
        });
    }

private:
    const std::uint64_t* of(int variable) const { return &bits_[variable * words_]; }
    void set(int a, int b) { bits_[a * words_ + b / 64] |= std::uint64_t(1) << b % 64; }
    template <class Action>
    void each_neighbour(int variable, Action action) const {
        for (std::size_t w = 0; w < words_; ++w)
            for (std::uint64_t left = of(variable)[w]; left; left &= left - 1)
                action(64 * w + std::countr_zero(left));
    }

    std::size_t words_;
    std::vector<std::uint64_t> bits_;
};

}  // namespace

std::vector<VariableOrder> sweeping_orders(const BoxedSystem& system) {
    return {as_written(system.sizes.size()), sum_by_sum(system, true), sum_by_sum(system, false),
            narrowest_first(system)};
}

VariableOrder min_fill_order(const BoxedSystem& system, int seed) {
    Neighbours graph(system);
    VariableOrder order = as_written(system.sizes.size());
    for (std::size_t left = order.size(); seed && left > 1; --left)
        std::swap(order[left - 1], order[scramble(seed * order.size() + left) % left]);
    for (std::size_t left = order.size(); left > 0; --left) {
        std::size_t best = left - 1;
        std::pair<long, long> least = graph.fill_and_degree(order[best]);
        for (std::size_t k = best; k-- > 0 && least.first > 0;) {
            std::pair<long, long> score = graph.fill_and_degree(order[k]);
            if (seed)
                score.second = least.second;
            if (score >= least)
                continue;
            least = score;
            best = k;
        }
        graph.eliminate(order[best]);
        std::swap(order[best], order[left - 1]);
    }
    return order;
}

}  // namespace barvinok
