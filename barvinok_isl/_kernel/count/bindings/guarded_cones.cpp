// The bases and cones of a parametric polytope. _count.pyi documents them.
#include "bindings/shared.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {
namespace {

using Sparse = std::vector<std::pair<int, Int>>;  // columns, with their coefficients

Sparse sparse(const Rounded& coordinate) {
    Sparse form;
    if (coordinate.sign)
        form.emplace_back(coordinate.column, coordinate.sign);
    for (std::size_t column = 0; column < coordinate.linear.size(); ++column)
        if (coordinate.linear[column])
            form.emplace_back(column, coordinate.linear[column]);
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
        .def("cones", [](const GuardedCones& cones, int basis) {
            std::vector<std::tuple<int, Rows, std::vector<Sparse>, Row>> result;
            for (const auto& term : cones.bases().at(basis).terms) {
                std::vector<Sparse> apex;
                for (const Rounded& coordinate : term.apex)
                    apex.push_back(sparse(coordinate));
                result.emplace_back(term.sign, term.rays, std::move(apex), term.weights);
            }
            return result;
        });
}

}  // namespace barvinok
