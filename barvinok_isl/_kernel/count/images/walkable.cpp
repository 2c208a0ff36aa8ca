#include "images/walkable.hpp"

#include <cmath>

namespace barvinok {

std::optional<Walkable> Walkable::of(Polyhedron polyhedron, std::size_t visible) {
    Rows coordinates(visible, Row(visible + 1));
    for (std::size_t j = 0; j < visible; ++j)
        coordinates[j][j + 1] = 1;
    Atoms none(0);
    std::optional<Reduced> reduced = reduce(none, atoms_as_variables(std::move(polyhedron)), std::move(coordinates));
    Walkable result;
    Tableau polytope(reduced ? reduced->rest.dimension : 0);
    result.empty_ = !reduced || !polytope.add_all(reduced->rest.inequalities);
    if (result.empty_)
        return result;
    if (!reduced->bounded)
        return std::nullopt;
    for (const Row& form : reduced->tracked) {
        result.lowest_.push_back(-polytope.maximum(negated(form))->floor());
        result.highest_.push_back(polytope.maximum(form)->floor());
        result.empty_ |= result.lowest_.back() > result.highest_.back();
        result.constants_.push_back({form[0], 0});
    }
    if (result.empty_ || reduced->rest.dimension == 0)
        return result;
    result.walk_.emplace(std::move(reduced->rest.inequalities), std::move(reduced->tracked));
    return result.walk_->in_words() ? std::optional(std::move(result)) : std::nullopt;
}

double Walkable::work() const { return walk_ ? std::exp2(walk_->log2_work()) : 1; }

Int Walkable::count(int threads) const { return walk_ ? walk_->count(threads) : Int(empty_ ? 0 : 1); }

void Walkable::each_run(int threads, const Enumeration::Visitor& visit) const {
    const Word one = 1;
    if (walk_)
        walk_->each_run(threads, visit);
    else if (!empty_)
        visit(0, &one, 0, 0);
}

}  // namespace barvinok
