#include "parametric/unimodular.hpp"

#include "linear/short_vector.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

Shortcut short_in_words("unimodular cones: lattice in words", "the index and all entries have at most 58 bits");
Shortcut among_rays("unimodular cones: split among the rays", "half-open facets make the parts disjoint");

// Generator i . inverse j = index if i = j, else 0. The generators are normals (dual) or rays (primal).
struct Simplicial {
    int sign;
    Rows generators;
    Rows inverse;
    Int index;
    std::vector<bool> open;
};

// Makes the generators primitive, and the index their determinant.
Simplicial primitive(Rows generators, Rows inverse, const Int& pairing, Int determinant) {
    for (std::size_t j = 0; j < generators.size(); ++j) {
        Int common = content(generators[j]);
        for (Int& entry : generators[j])
            entry = exact_div(entry, common);
        scale(inverse[j], common);
        determinant = exact_div(determinant, common);
    }
    for (Row& row : inverse)
        for (Int& entry : row)
            entry = exact_div(entry * determinant, pairing);
    return {1, generators, std::move(inverse), std::move(determinant), std::vector<bool>(generators.size())};
}

// Its coordinates in the generators, times the index.
Row short_vector(const Simplicial& cone, WordReducer& reducer) {
    const int d = cone.generators.size();
    Row lattice;
    Row chosen(d + 1);
    for (int i = 0; i < d; ++i)
        for (int j = 0; j <= d; ++j)
            lattice.push_back(j ? cone.inverse[j - 1][i] : Int());
    auto fits = [](const Int& entry) { return entry.bit_length() <= WordReducer::BITS; };
    std::vector<Word> words;
    std::vector<Word> narrow(d + 1);
    if (short_in_words.when(fits(cone.index) && std::ranges::all_of(lattice, fits)))
        for (const Int& entry : lattice)
            words.push_back(entry.word());
    if (!words.empty() && reducer.choose_short_vector(words.data(), cone.index.word(), narrow.data()))
        chosen.assign(narrow.begin(), narrow.end());
    else
        choose_short_vector(lattice.data(), d, cone.index, chosen.data());
    chosen.erase(chosen.begin());
    return chosen;
}

// Generator k gives way to `generator`, whose coordinates are u / index. `child` starts as a copy of the cone.
void replace_generator(const Simplicial& cone, const Row& u, const Row& generator, int k, bool primal,
                       Simplicial& child) {
    const int d = u.size();
    const int side = u[k].sign();
    child.sign *= side;
    child.index = abs(u[k]);
    child.generators[k] = generator;
    for (int j = 0; j < d; ++j) {
        for (int i = 0; i < d; ++i)
            child.inverse[j][i] =
                j == k ? cone.inverse[k][i] * side
                       : cross_div(cone.inverse[j][i], child.index, cone.inverse[k][i], u[j] * side, cone.index);
        // As in decomposition.cpp: openness follows a direction whose earlier coordinates dominate.
        if (primal && j >= k && u[j])
            child.open[j] = cone.open[k] != (j == k ? side < 0 : u[j].sign() == side);
    }
}

}  // namespace

std::vector<UnimodularCone> unimodular_cones(Rows normals, Rows rays, Int index) {
    const int d = normals.size();
    std::vector<UnimodularCone> result;
    assert(d > 0 && dot(normals[0], rays[0]) == index);
    if (index == 1) {
        result.push_back({1, std::move(rays), std::move(normals), std::vector<bool>(d)});
        return result;
    }
    Simplicial by_normals = primitive(normals, rays, index, index);
    Simplicial by_rays = primitive(rays, normals, index, power(index, d - 1));
    const bool primal = among_rays.when(by_rays.index < by_normals.index);
    std::vector<Simplicial> pending{primal ? by_rays : by_normals};
    WordReducer reducer(d);
    while (!pending.empty()) {
        Simplicial cone = std::move(pending.back());
        pending.pop_back();
        Watch::spend(20 * d * d);
        if (cone.index == 1) {
            if (!primal)
                std::swap(cone.generators, cone.inverse);
            result.push_back({cone.sign, std::move(cone.generators), std::move(cone.inverse), std::move(cone.open)});
            continue;
        }
        const Row u = short_vector(cone, reducer);
        Row generator;
        for (int j = 0; j < d; ++j)
            add_multiple(generator, u[j], cone.generators[j]);
        for (Int& entry : generator)
            entry = exact_div(entry, cone.index);
        for (int k = 0; k < d; ++k)
            if (u[k])
                replace_generator(cone, u, generator, k, primal, pending.emplace_back(cone));
    }
    return result;
}

ToddTable::ToddTable(int d) : d_(d), binomials_{{1}}, cumulants_(d / 2 + 1) {
    Int factorial = 1;
    for (int n = 1; n <= d; ++n) {
        Row row = binomials_.back();
        row.insert(row.begin(), 0);
        add_multiple(row, 1, binomials_.back());
        binomials_.push_back(std::move(row));
        if (gcd(base_ * 2, n + 1) == 1)
            base_ *= n + 1;  // the odd primes up to d + 1
        factorial *= n;
    }
    denominator_ = power(-2, d) * factorial * power(base_, d / 2);
    // sinh x / x has the moments 1 / (2k + 1), and the opposite cumulants.
    auto moment = [&](int k) { return exact_div(power(base_, k), 2 * k + 1); };
    for (int k = 1; k <= d / 2; ++k) {
        cumulants_[k] = -moment(k);
        for (int i = 1; i < k; ++i)
            cumulants_[k] -= binomials_[2 * k - 1][2 * i - 1] * cumulants_[i] * moment(k - i);
    }
}

ToddPolynomial ToddTable::polynomial(const Row& weights) const {
    const int half = d_ / 2;
    assert(int(weights.size()) == d_);
    Row cumulants(half + 1);
    Row moments(half + 1);
    ToddPolynomial result{{}, denominator_};
    for (const Int& weight : weights) {
        assert(weight);
        result.denominator *= weight;
        Int even = 1;
        for (int k = 1; k <= half; ++k) {
            even *= weight * weight;
            cumulants[k] += even;
        }
    }
    moments[0] = 1;
    for (int k = 0; k <= half; ++k) {
        cumulants[k] *= cumulants_[k];
        for (int i = 1; i <= k; ++i)
            moments[k] += binomials_[2 * k - 1][2 * i - 1] * cumulants[i] * moments[k - i];
        result.coefficients.push_back(binomials_[d_][2 * k] * moments[k] * power(base_, half - k));
    }
    return result;
}

}  // namespace barvinok
