// The search for the bases of a parametric polytope, and their guards.
#include <unordered_set>

#include "parametric/guarded.hpp"

namespace barvinok {
namespace {

// Each row is moved inwards by one of this many amounts, which all together stay under one unit.
constexpr int SHRINK_STEPS = 127;

// A point, homogeneous, of the first columns of a polyhedron: strictly inside its inequalities where that is easy,
// and by unlike amounts, so that few other hyperplanes pass through it. Empty if the polyhedron is.
Row inner_point(const Rows& rows, std::size_t equalities, std::size_t width, std::size_t columns) {
    const Word zoom = (SHRINK_STEPS + 1) * (rows.size() + 1);
    for (bool strictly : {true, false}) {
        Tableau shrunk(width - 1);
        bool feasible = true;
        for (std::size_t i = 0; i < rows.size() && feasible; ++i) {
            Row row = rows[i];
            row[0] = row[0] * zoom - Word(strictly && i >= 2 * equalities ? 1 + scramble(i) % SHRINK_STEPS : 0);
            feasible = shrunk.add(row);
        }
        if (!feasible)
            continue;
        Row point = shrunk.point(columns);
        point[0] *= zoom;
        return point;
    }
    return {};
}

}  // namespace

GuardedCones::GuardedCones(const Atoms& atoms, const Polyhedron& polytope, Cell context)
    : first_variable_(std::max(polytope.first_variable, context.width())),
      d_(polytope.dimension),
      context_(std::move(context)),
      rows_(polytope.inequalities),
      context_rows_(context_.as_inequalities()) {
    assert(polytope.equalities.empty() && is_bounded(polytope.inequalities, polytope.first_variable));
    for (Row& row : rows_)
        row.insert(row.begin() + polytope.first_variable, first_variable_ - polytope.first_variable, Int());
    for (Row& row : atoms.definitions(atoms.floors_in({&context_rows_, &rows_}, first_variable_)))
        context_rows_.push_back(std::move(row));
    Tableau allowed(first_variable_ - 1);
    Rows joint = context_rows_;
    joint.insert(joint.end(), rows_.begin(), rows_.end());
    tie_breaker_ = inner_point(joint, context_.equalities.size(), first_variable_ + d_, first_variable_);
    if (tie_breaker_.empty() || !allowed.add_all(context_rows_))
        return;
    search_bases(first_basis(), allowed);
}

// A vertex for the parameters `tie_breaker_`, over the atoms and the variables. Puts the rows in the order of its
// labels.
Tableau GuardedCones::first_basis() {
    Tableau fixed(d_);
    for (const Row& row : rows_) {
        Row instance(row.begin() + first_variable_ - 1, row.end());
        instance[0] = dot(tie_breaker_, row);
        fixed.add(instance);
    }
    Rows relabelled;
    for (int label : fixed.relabel_as_vertex())
        relabelled.push_back(std::move(rows_[label]));
    rows_ = std::move(relabelled);
    Tableau start(first_variable_ - 1 + d_);
    for (const Row& row : rows_)
        start.append(row);
    for (std::size_t k = 0; k < d_; ++k) {  // the last d rows are the basis
        int row = start.rows() - 1;
        int column = first_variable_;
        while (start.column_label(column) != Tableau::FREE || !start[row][column])
            ++column;
        start.enter(row, column);
    }
    return start;
}

// The bases that are vertices for some real parameters are connected by pivots.
void GuardedCones::search_bases(const Tableau& start, const Tableau& allowed) {
    auto key = [&](const Tableau& basis) {
        std::vector<bool> tight(rows_.size());
        for (std::size_t j = first_variable_; j < first_variable_ + d_; ++j)
            tight[basis.column_label(j)] = true;
        return tight;
    };
    std::unordered_set<std::vector<bool>> seen{key(start)};
    std::vector<Tableau> frontier;
    record_if_vertex(start, allowed, frontier);
    for (Tableau next; !frontier.empty();) {
        const Tableau basis = std::move(frontier.back());
        frontier.pop_back();
        std::vector<bool> tight = key(basis);
        for (std::size_t column = first_variable_; column < first_variable_ + d_; ++column) {
            for (int row = basis.variables(); row < basis.rows(); ++row) {
                if (basis[row][column].sign() >= 0)
                    continue;
                auto exchange = [&] {
                    tight[basis.column_label(column)].flip();
                    tight[basis.row_label(row)].flip();
                };
                exchange();
                if (seen.insert(tight).second) {
                    next = basis;
                    next.pivot(row, column);
                    record_if_vertex(next, allowed, frontier);
                }
                exchange();
            }
        }
    }
}

// A basis that is a vertex for some real parameters joins the frontier. Its guard is that each other slack is >= 0,
// or >= 1 where a slack of 0 counts as negative.
void GuardedCones::record_if_vertex(const Tableau& basis, const Tableau& allowed, std::vector<Tableau>& frontier) {
    std::vector<int> varying;  // the slacks that depend on the parameters
    for (int row = basis.variables(); row < basis.rows(); ++row) {
        if (!is_zero(basis[row].subspan(1, first_variable_ - 1)))
            varying.push_back(row);
        else if ((basis[row][0] ? basis[row][0].sign() : basis.perturbation_sign(row)) < 0)
            return;
    }
    Tableau region = allowed;
    for (int row : varying)
        if (!region.add(basis[row].first(first_variable_)))
            return;
    Rows conditions;
    for (int row : varying) {
        Row& condition = conditions.emplace_back(basis[row].begin(), basis[row].begin() + first_variable_);
        const int tie = dot(condition, tie_breaker_).sign();
        if (tie < 0 && !region.exceeds_zero(condition))
            return;
        if ((tie ? tie : basis.perturbation_sign(row)) < 0)
            condition[0] -= 1;
    }
    frontier.push_back(basis);

    std::vector<int> guard;
    bool possible = true;
    for (Row& condition : conditions) {
        tighten(condition);
        possible = possible && region.add(condition);
        auto [place, fresh] = condition_number_.try_emplace(std::move(condition), conditions_.size());
        if (fresh)
            conditions_.push_back(place->first);
        guard.push_back(place->second);
    }
    if (possible)
        add_basis(basis, std::move(guard));
    else
        fractional_guards_.push_back(std::move(guard));
}

void GuardedCones::add_basis(const Tableau& basis, std::vector<int> guard) {
    Basis& found = bases_.emplace_back(Basis{std::move(guard), {}, Rows(d_), {}, basis.denominator(), {}});
    for (std::size_t j = 0; j < d_; ++j) {
        const Row& normal = rows_[basis.column_label(first_variable_ + j)];
        Entries variable = basis[first_variable_ - 1 + j];
        found.normals.emplace_back(normal.begin() + first_variable_, normal.end());
        found.vertex.emplace_back(variable.begin(), variable.begin() + first_variable_);
        for (std::size_t k = 0; k < d_; ++k)
            found.rays[k].push_back(variable[first_variable_ + k]);
    }
}

}  // namespace barvinok
