// The bases and cones of a parametric polytope. _count.pyi documents them.
#include "bindings/shared.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {
namespace {

using Sparse = std::vector<std::pair<int, Int>>;  // columns, with their coefficients

// constant + sum of weight j * coordinate j
Sparse weighted_sum(const Int& constant, const Row& weights, std::span<const Rounded> coordinates) {
    Row linear{constant};
    Sparse form;
    for (std::size_t j = 0; j < weights.size(); ++j) {
        add_multiple(linear, weights[j], coordinates[j].linear);
        if (coordinates[j].sign)
            form.emplace_back(coordinates[j].column, weights[j] * coordinates[j].sign);
    }
    for (std::size_t j = 0; j < linear.size(); ++j)
        if (linear[j])
            form.emplace_back(j, linear[j]);
    return form;
}

}  // namespace

void bind_guarded_cones(nb::module_& module) {
    nb::class_<GuardedCones>(module, "GuardedCones")
        .def(nb::init<const Atoms&, const Polyhedron&, Cell>(), Interruptible())
        .def_prop_ro("unimodular", &GuardedCones::unimodular)
        .def(
            "decompose",
            [](GuardedCones& cones, Atoms& atoms) {
                cones.decompose(atoms);
                std::size_t terms = 0;
                for (const auto& basis : cones.bases())
                    terms += basis.terms.size();
                return std::pair(cones.bases().size(), terms);
            },
            Interruptible())
        .def("active", [](const GuardedCones& cones, const AtomValues& point) { return cones.active(point.entries); })
        .def(
            "count", [](const GuardedCones& cones, const AtomValues& point) { return cones.count(point.entries); },
            Interruptible())
        .def("chambers", &GuardedCones::chambers, Interruptible())
        .def("cones",
             [](const GuardedCones& cones, int basis) {
                 std::vector<std::tuple<int, Rows, std::vector<Sparse>, Row>> result;
                 for (const auto& term : cones.bases().at(basis).terms) {
                     std::vector<Sparse> apex;
                     for (const Rounded& coordinate : term.apex)
                         apex.push_back(weighted_sum(0, {1}, {&coordinate, 1}));
                     result.emplace_back(term.sign, term.rays, std::move(apex), term.weights);
                 }
                 return result;
             })
        .def("todd_polynomials", [](const GuardedCones& cones, int basis) {
            std::vector<std::tuple<Sparse, Row, Int>> result;
            for (const auto& term : cones.bases().at(basis).terms) {
                Row doubled = term.weights;
                scale(doubled, 2);
                Sparse y = weighted_sum(-dot(term.weights, Row(doubled.size(), 1)), doubled, term.apex);
                result.emplace_back(std::move(y), term.todd.coefficients, term.todd.denominator);
            }
            return result;
        });
}

}  // namespace barvinok
