#include "images/least_preimages.hpp"

#include "images/walkable.hpp"
#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Steps are held as rows of integers. This many take some tens of megabytes and milliseconds.
constexpr Word MOST_STEPS = 100'000;
constexpr double MOST_WORK_FOR_STEPS = 1e7;
// Each of the steps that remain costs a linear program for each polyhedron so far.
constexpr std::size_t MOST_MINIMAL_STEPS = 200;
// Branching is only for dropping empty polyhedra early. One that stays counts 0.
constexpr int BRANCHING_NODES = 40;

Shortcut many_steps("least preimages: refused, too many steps", "another route takes the image");

bool surely_empty(const Polyhedron& polyhedron) {
    Atoms none(0);
    const std::optional<Reduced> reduced = reduce(none, atoms_as_variables(polyhedron), {});
    if (!reduced)
        return true;
    Tableau tableau(reduced->rest.dimension);
    int nodes = BRANCHING_NODES;
    return !tableau.add_all(reduced->rest.inequalities) || !tableau.may_hold_integer_point(nodes);
}

// Over the hidden variables: a step keeps the equalities, and changes a row's slack by at most its largest value.
Polyhedron polytope_of_steps(const Polyhedron& piece, std::size_t first_hidden, Tableau& tableau) {
    auto hidden_part = [&](const Row& row, const Int& constant) {
        Row part(row.begin() + first_hidden - 1, row.end());
        part[0] = constant;
        return part;
    };
    Polyhedron steps;
    steps.dimension = piece.first_variable + piece.dimension - first_hidden;
    for (const Row& row : piece.equalities)
        steps.equalities.push_back(hidden_part(row, 0));
    for (const Row& row : piece.inequalities) {
        if (is_zero(tail(row, first_hidden)))
            continue;
        if (const std::optional<Ratio> most = tableau.maximum(row)) {
            steps.inequalities.push_back(hidden_part(row, most->floor()));
            steps.inequalities.push_back(hidden_part(negated(row), most->floor()));
        }
    }
    return steps;
}

// For each lexicographically positive step, what it adds to each inequality.
std::optional<Rows> effects_of_steps(const Polyhedron& piece, std::size_t first_hidden) {
    Tableau tableau(piece.first_variable + piece.dimension - 1);
    if (!tableau.add_all(piece.as_inequalities()))
        return Rows();
    const Polyhedron polytope = polytope_of_steps(piece, first_hidden, tableau);
    const std::optional<Walkable> steps = Walkable::of(polytope, polytope.dimension);
    if (many_steps.when(!steps || steps->work() > MOST_WORK_FOR_STEPS || steps->count(1) > MOST_STEPS))
        return std::nullopt;
    Rows effects;
    steps->each_run(1, [&](int, const Word* start, Word low, Word high) {
        Row point(start, start + steps->forms()[0].size() - 1);
        for (point.push_back(low); point.back() <= high; point.back() += 1) {
            Row step;
            for (const Row& form : steps->forms())
                step.push_back(dot(form, point));
            if (step <= Row(step.size()))
                continue;
            Row& effect = effects.emplace_back();
            for (const Row& row : piece.inequalities)
                effect.push_back(dot(tail(row, first_hidden), step));
            Watch::spend(step.size() * effect.size());
        }
    });
    return effects;
}

// Whether each entry of sign * part lies between 0 and that of `whole`.
bool lies_within(const Row& part, int sign, const Row& whole) {
    for (std::size_t i = 0; i < part.size(); ++i)
        if (part[i] && (sign * part[i].sign() != whole[i].sign() || abs(part[i]) > abs(whole[i])))
            return false;
    return true;
}

std::optional<Rows> minimal_effects(const Rows& effects) {
    std::vector<std::pair<Int, const Row*>> by_length;
    for (const Row& effect : effects) {
        Int length;
        for (const Int& entry : effect)
            length += abs(entry);
        by_length.emplace_back(length, &effect);
    }
    std::ranges::sort(by_length);
    Rows minimal;
    for (const auto& entry : by_length) {
        const Row& effect = *entry.second;
        auto splits = [&](const Row& part) { return lies_within(part, 1, effect) || lies_within(part, -1, effect); };
        if (std::ranges::none_of(minimal, splits))
            minimal.push_back(effect);
        if (minimal.size() > MOST_MINIMAL_STEPS)
            return std::nullopt;
        Watch::spend(4 * minimal.size());
    }
    return minimal;
}

// Adds to `outside` disjoint polyhedra that cover the points of `part` where some row is negative.
void subtract(Polyhedron part, const Rows& rows, std::vector<Polyhedron>& outside) {
    Polyhedron inside = part;
    inside.include({{}, rows});
    if (surely_empty(inside))
        return outside.push_back(std::move(part));
    for (const Row& row : rows) {
        part.inequalities.push_back(complement(row));
        if (!surely_empty(part)) {
            outside.push_back(part);
            part.inequalities.back() = row;
        } else {
            part.inequalities.pop_back();
        }
    }
}

std::optional<std::vector<Polyhedron>> least_of_piece(const Polyhedron& piece, std::size_t visible, std::size_t most) {
    std::vector<Polyhedron> least{piece};
    if (piece.dimension == visible)
        return least;
    std::optional<Rows> effects = effects_of_steps(piece, piece.first_variable + visible);
    if (!effects || !(effects = minimal_effects(*effects)))
        return std::nullopt;
    for (const Row& effect : *effects) {
        Rows shifted;  // those rows of piece + step that the piece does not imply
        for (std::size_t i = 0; i < effect.size(); ++i)
            if (effect[i] > 0)
                shifted.emplace_back(piece.inequalities[i])[0] -= effect[i];
        for (Polyhedron& part : std::exchange(least, {}))
            subtract(std::move(part), shifted, least);
        if (least.size() > most)
            return std::nullopt;
    }
    return least;
}

// Its image is the intersection of theirs: it has the hidden variables of both.
Polyhedron fibre_product(Polyhedron first, Polyhedron second, std::size_t visible) {
    for (Rows* rows : {&second.equalities, &second.inequalities})
        for (Row& row : *rows)
            row.insert(row.begin() + second.first_variable + visible, first.dimension - visible, Int());
    first.include(second);
    first.dimension += second.dimension - visible;
    first.resize(first.first_variable + first.dimension);
    return first;
}

}  // namespace

std::optional<SignedPolyhedra> least_preimages(const std::vector<Polyhedron>& pieces, std::size_t visible,
                                               std::size_t most) {
    SignedPolyhedra intersections;
    for (const Polyhedron& piece : pieces) {
        for (std::size_t i = 0, earlier = intersections.size(); i < earlier; ++i) {
            Polyhedron both = fibre_product(intersections[i].second, piece, visible);
            if (!surely_empty(both))
                intersections.emplace_back(-intersections[i].first, std::move(both));
        }
        intersections.emplace_back(1, piece);
        if (intersections.size() > most)
            return std::nullopt;
    }
    SignedPolyhedra result;
    for (const auto& [sign, intersection] : intersections) {
        auto least = least_of_piece(intersection, visible, most - result.size());
        if (!least || result.size() + least->size() > most)
            return std::nullopt;
        for (Polyhedron& part : *least)
            result.emplace_back(sign, std::move(part));
    }
    return result;
}

}  // namespace barvinok
