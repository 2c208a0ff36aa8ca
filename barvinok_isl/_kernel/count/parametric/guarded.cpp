#include "parametric/guarded.hpp"

#include <set>
#include <unordered_set>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// The tableau's current point in its first columns, homogeneous: the denominator comes first.
Row sample(const Tableau& tableau, std::size_t columns) {
    Row point{tableau.denominator()};
    for (std::size_t j = 1; j < columns; ++j) point.push_back(tableau[j - 1][0]);
    return point;
}

// A point, homogeneous, of the first columns of a polyhedron: strictly inside its inequalities where that is easy,
// and by unlike amounts, so that few other hyperplanes pass through it. Empty if the polyhedron is.
Row inner_point(const Rows& rows, std::size_t equalities, std::size_t width, std::size_t columns) {
    const Word zoom = 128 * (rows.size() + 1);
    for (bool strictly : {true, false}) {
        Tableau shrunk(width - 1);
        bool feasible = true;
        for (std::size_t i = 0; i < rows.size() && feasible; ++i) {
            Row row = rows[i];
            row[0] = row[0] * zoom - Word(strictly && i >= 2 * equalities ? 1 + scramble(i) % 127 : 0);
            feasible = shrunk.add(row);
        }
        if (!feasible) continue;
        Row point = sample(shrunk, columns);
        return point[0] *= zoom, point;
    }
    return {};
}

// Entry by entry, the least non-negative choice that is orthogonal to no ray.
Row small_generic_vector(const std::vector<GuardedCones::Basis>& bases, std::size_t d) {
    std::vector<std::vector<const Row*>> ending_at(d);
    for (const auto& basis : bases) {
        for (const auto& term : basis.terms) {
            for (const Row& ray : term.rays) {
                std::size_t last = d - 1;
                while (!ray[last]) --last;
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
        for (mu.push_back(0); forbidden.contains(mu.back());) mu.back() += 1;
    }
    return mu;
}

}  // namespace

// The bases that are vertices for some real parameters are connected by pivots. Start from one at `inside_`.
GuardedCones::GuardedCones(const Atoms& atoms, const Polyhedron& polytope, Cell context)
    : first_(std::max(polytope.first_variable, context.width())),
      d_(polytope.dimension),
      context_(std::move(context)),
      rows_(polytope.inequalities),
      given_(context_.as_inequalities()) {
    for (Row& row : rows_) row.insert(row.begin() + polytope.first_variable, first_ - polytope.first_variable, Int());
    for (Row& row : atoms.definitions(atoms.floors_in({&given_, &rows_}, first_))) given_.push_back(std::move(row));
    Tableau allowed(first_ - 1), fixed(d_), start(first_ - 1 + d_);
    Rows joint = given_;
    joint.insert(joint.end(), rows_.begin(), rows_.end());
    inside_ = inner_point(joint, context_.equalities.size(), first_ + d_, first_);
    if (inside_.empty() || !allowed.add_all(given_)) return;
    for (const Row& row : rows_) {
        Row instance(row.begin() + first_ - 1, row.end());
        instance[0] = dot(inside_, row);
        fixed.add(instance);
    }
    Rows relabelled;
    for (int label : fixed.relabel_as_vertex()) relabelled.push_back(std::move(rows_[label]));
    rows_ = std::move(relabelled);
    for (std::size_t i = 0; i < rows_.size(); ++i) start.append(rows_[i]);
    for (std::size_t k = 0; k < d_; ++k) {  // the last d rows are the basis
        int row = start.rows() - 1, column = first_;
        while (start.column_label(column) != Tableau::FREE || !start[row][column]) ++column;
        start.enter(row, column);
    }

    auto key = [&](const Tableau& basis) {
        std::vector<bool> tight(rows_.size());
        for (std::size_t j = first_; j < first_ + d_; ++j) tight[basis.column_label(j)] = true;
        return tight;
    };
    std::unordered_set<std::vector<bool>> seen{key(start)};
    std::vector<Tableau> frontier;
    consider(start, allowed, frontier);
    for (Tableau next; !frontier.empty();) {
        const Tableau basis = std::move(frontier.back());
        frontier.pop_back();
        std::vector<bool> tight = key(basis);
        for (std::size_t column = first_; column < first_ + d_; ++column) {
            for (int row = basis.variables(); row < basis.rows(); ++row) {
                if (basis[row][column].sign() >= 0) continue;
                auto exchange = [&] { tight[basis.column_label(column)].flip(), tight[basis.row_label(row)].flip(); };
                exchange();
                if (seen.insert(tight).second) (next = basis).pivot(row, column), consider(next, allowed, frontier);
                exchange();
            }
        }
    }
}

void GuardedCones::consider(const Tableau& basis, const Tableau& allowed, std::vector<Tableau>& frontier) {
    std::vector<int> varying;
    for (int row = basis.variables(); row < basis.rows(); ++row) {
        if (!is_zero(basis[row].subspan(1, first_ - 1))) varying.push_back(row);
        else if ((basis[row][0] ? basis[row][0].sign() : basis.perturbation_sign(row)) < 0) return;
    }
    Tableau region = allowed;
    for (int row : varying)
        if (!region.add(basis[row].first(first_))) return;
    Rows conditions;
    for (int row : varying) {
        Row& condition = conditions.emplace_back(basis[row].begin(), basis[row].begin() + first_);
        const int tie = dot(condition, inside_).sign();
        if (tie < 0 && !region.exceeds_zero(condition)) return;
        if ((tie ? tie : basis.perturbation_sign(row)) < 0) condition[0] -= 1;
    }
    frontier.push_back(basis);

    std::vector<int> guard;
    bool possible = true;
    for (Row& condition : conditions) {
        tighten(condition);
        possible = possible && region.add(condition);
        auto [place, fresh] = condition_number_.try_emplace(std::move(condition), conditions_.size());
        if (fresh) conditions_.push_back(place->first);
        guard.push_back(place->second);
    }
    if (!possible) return phantoms_.push_back(std::move(guard));
    Basis& found = bases_.emplace_back(Basis{std::move(guard), {}, Rows(d_), {}, basis.denominator(), {}});
    for (std::size_t j = 0; j < d_; ++j) {
        const Row& normal = rows_[basis.column_label(first_ + j)];
        Entries variable = basis[first_ - 1 + j];
        found.normals.emplace_back(normal.begin() + first_, normal.end());
        found.vertex.emplace_back(variable.begin(), variable.begin() + first_);
        for (std::size_t k = 0; k < d_; ++k) found.rays[k].push_back(variable[first_ + k]);
    }
}

bool GuardedCones::unimodular() const {
    return std::ranges::all_of(bases_, [](const Basis& basis) { return basis.index == 1; });
}

void GuardedCones::decompose(Atoms& atoms) {
    for (Basis& basis : bases_) {
        if (!basis.terms.empty()) return;
        for (UnimodularCone& cone : unimodular_cones(std::move(basis.normals), std::move(basis.rays), basis.index)) {
            Term& term = basis.terms.emplace_back(Term{cone.sign, std::move(cone.rays), {}, {}, {}});
            for (std::size_t j = 0; j < d_; ++j) {
                // The least integer above normal . vertex, or not below it.
                Row level{cone.open[j] ? basis.index : basis.index - 1};
                for (std::size_t i = 0; i < d_; ++i) add_multiple(level, cone.normals[j][i], basis.vertex[i]);
                term.apex.push_back(atoms.floor(std::move(level), basis.index));
            }
            Watch::spend(20 * d_ * (d_ + first_));
        }
    }
    const Row mu = small_generic_vector(bases_, d_);
    const ToddTable table(d_);
    for (Basis& basis : bases_) {
        for (Term& term : basis.terms) {
            for (const Row& ray : term.rays) term.weights.push_back(dot(mu, ray));
            term.todd = table.polynomial(term.weights);
            term.todd.denominator *= term.sign;
            Watch::spend(20 * d_ * d_);
        }
    }
}

std::vector<int> GuardedCones::active(Entries point) const {
    std::vector<bool> holds;
    for (const Row& condition : conditions_) holds.push_back(dot(condition, point).sign() >= 0);
    std::vector<int> numbers;
    for (std::size_t i = 0; i < bases_.size(); ++i)
        if (std::ranges::all_of(bases_[i].guard, [&](int condition) { return holds[condition]; })) numbers.push_back(i);
    return numbers;
}

// The sum is an integer. Each term is rounded down to a multiple of 1 / terms, so the total falls short by under 1.
Int GuardedCones::count(Entries point) const {
    const std::vector<int> numbers = active(point);
    Int terms = 1, total;
    for (int number : numbers) terms += Word(bases_[number].terms.size());
    for (int number : numbers) {
        for (const Term& term : bases_[number].terms) {
            Int y, value;
            for (std::size_t j = 0; j < d_; ++j) y += term.weights[j] * (term.apex[j].at(point) * 2 - 1);
            Int square = y * y;
            for (const Int& coefficient : term.todd.coefficients) value = value * square + coefficient;
            total += floor_div((d_ % 2 ? value * y : value) * terms, term.todd.denominator);
            Watch::spend(10 * d_ * first_);
        }
    }
    return ceil_div(total, terms);
}

// Sample a region; the guards true there meet in its chamber; go on with what the chamber leaves of the region.
// A sample that lies strictly between a condition and its complement says nothing, and the region is cut there.
Partition GuardedCones::chambers(const Atoms& atoms) const {
    Partition result;
    if (bases_.empty()) return result;
    Tableau allowed(first_ - 1);
    allowed.add_all(given_);
    std::vector<Tableau> regions{Tableau(first_ - 1 + d_)};  // with the variables too, so the polytope is not empty
    regions[0].add_all(given_), regions[0].add_all(rows_);
    std::map<std::vector<int>, Rows> facets_of;
    enum Truth : char { unknown, holds, fails, between };
    std::vector<Truth> truth;
    while (!regions.empty()) {
        Tableau region = std::move(regions.back());
        regions.pop_back();
        Watch::spend(conditions_.size() * first_ + bases_.size() + phantoms_.size());
        const Row point = sample(region, first_);
        truth.assign(conditions_.size(), unknown);
        int undecided = -1;
        auto satisfied = [&](const std::vector<int>& guard) {
            int doubtful = -1;
            for (int condition : guard) {
                if (truth[condition] == unknown) {
                    Int value = dot(conditions_[condition], point);
                    truth[condition] = value.sign() >= 0 ? holds : value <= -point[0] ? fails : between;
                }
                if (truth[condition] == fails) return false;
                if (truth[condition] == between) doubtful = condition;
            }
            if (doubtful >= 0) undecided = doubtful;
            return doubtful < 0;
        };
        std::vector<int> numbers;
        for (std::size_t i = 0; i < bases_.size() && undecided < 0; ++i)
            if (satisfied(bases_[i].guard)) numbers.push_back(i);
        for (std::size_t i = 0; i < phantoms_.size() && undecided < 0; ++i) satisfied(phantoms_[i]);
        if (undecided >= 0) {
            for (const Row& side : {complement(conditions_[undecided]), conditions_[undecided]})
                if (Tableau part = region; part.add(side)) regions.push_back(std::move(part));
            continue;
        }
        auto [place, fresh] = facets_of.try_emplace(numbers);
        Rows& facets = place->second;
        if (fresh) {
            std::vector<bool> taken(conditions_.size());
            for (int number : numbers)
                for (int condition : bases_[number].guard)
                    if (!taken[condition]) taken[condition] = true, facets.push_back(conditions_[condition]);
            drop_parallel(facets);
            Tableau chamber = allowed;
            add_irredundant(chamber, facets, false);
            Cell cell{{}, facets};
            cell.include(context_);
            if (tidy(atoms, cell)) result.emplace_back(std::move(cell), std::move(numbers));
        }
        for (const Row& facet : facets) {
            Row beyond = complement(facet);
            if (region.reaches(beyond, 0)) regions.push_back(region), regions.back().add(beyond);
            if (!region.add(facet)) break;
        }
    }
    return result;
}

}  // namespace barvinok
