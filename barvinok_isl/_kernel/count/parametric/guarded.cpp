#include "parametric/guarded.hpp"

#include <set>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Entry by entry, the least non-negative choice that is orthogonal to no ray.
Row small_generic_vector(const std::vector<GuardedCones::Basis>& bases, std::size_t d) {
    std::vector<std::vector<const Row*>> ending_at(d);
    for (const auto& basis : bases) {
        for (const auto& term : basis.terms) {
            for (const Row& ray : term.rays) {
                std::size_t last = d - 1;
                while (!ray[last])
                    --last;
                ending_at[last].push_back(&ray);
            }
        }
    }
    Row mu;
    for (std::size_t i = 0; i < d; ++i) {
        std::set<Int> forbidden;
        for (const Row* ray : ending_at[i])
            if (Int partial = -dot(mu, *ray); !floor_mod(partial, (*ray)[i]))
                forbidden.insert(exact_div(partial, (*ray)[i]));
        mu.push_back(0);
        while (forbidden.contains(mu.back()))
            mu.back() += 1;
    }
    return mu;
}

}  // namespace

bool GuardedCones::unimodular() const {
    return std::ranges::all_of(bases_, [](const Basis& basis) { return basis.index == 1; });
}

void GuardedCones::decompose(Atoms& atoms) {
    for (Basis& basis : bases_) {
        if (!basis.terms.empty())
            return;
        for (UnimodularCone& cone : unimodular_cones(std::move(basis.normals), std::move(basis.rays), basis.index)) {
            ConeTerm& term = basis.terms.emplace_back(ConeTerm{cone.sign, std::move(cone.rays), {}, {}, {}});
            for (std::size_t j = 0; j < d_; ++j) {
                // The least integer above normal . vertex, or not below it.
                Row level{cone.open[j] ? basis.index : basis.index - 1};
                for (std::size_t i = 0; i < d_; ++i)
                    add_multiple(level, cone.normals[j][i], basis.vertex[i]);
                term.apex.push_back(atoms.floor(std::move(level), basis.index));
            }
            Watch::spend(20 * d_ * (d_ + first_variable_));
        }
    }
    const Row mu = small_generic_vector(bases_, d_);
    const ToddTable table(d_);
    for (Basis& basis : bases_) {
        for (ConeTerm& term : basis.terms) {
            for (const Row& ray : term.rays)
                term.weights.push_back(dot(mu, ray));
            term.todd = table.polynomial(term.weights);
            term.todd.denominator *= term.sign;
            Watch::spend(20 * d_ * d_);
        }
    }
}

std::vector<int> GuardedCones::active(Entries point) const {
    assert(point.size() >= first_variable_ && point[0] == 1);
    std::vector<bool> holds;
    for (const Row& condition : conditions_)
        holds.push_back(dot(condition, point).sign() >= 0);
    std::vector<int> numbers;
    for (std::size_t i = 0; i < bases_.size(); ++i)
        if (std::ranges::all_of(bases_[i].guard, [&](int condition) { return holds[condition]; }))
            numbers.push_back(i);
    return numbers;
}

// The sum is an integer. Each term is rounded down to a multiple of 1 / terms, so the total falls short by under 1.
Int GuardedCones::count(Entries point) const {
    const std::vector<int> numbers = active(point);
    Int terms = 1;
    Int total;
    for (int number : numbers)
        terms += Word(bases_[number].terms.size());
    for (int number : numbers) {
        assert(!bases_[number].terms.empty() && "decompose() comes first");
        for (const ConeTerm& term : bases_[number].terms) {
            Int y;  // as in ToddPolynomial
            Int value;
            for (std::size_t j = 0; j < d_; ++j)
                y += term.weights[j] * (term.apex[j].at(point) * 2 - 1);
            Int square = y * y;
            for (const Int& coefficient : term.todd.coefficients)
                value = value * square + coefficient;
            total += floor_div((d_ % 2 ? value * y : value) * terms, term.todd.denominator);
            Watch::spend(10 * d_ * first_variable_);
        }
    }
    return ceil_div(total, terms);
}

}  // namespace barvinok
