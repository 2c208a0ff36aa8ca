// The atoms, and the operations that need their definitions. _count.pyi documents them.
#include "bindings/shared.hpp"
#include "parametric/polylib.hpp"

namespace barvinok {

void bind_atoms(nb::module_& module) {
    nb::class_<Atoms>(module, "Atoms")
        .def(nb::init<int>())
        .def_prop_ro("first_floor", &Atoms::first_floor)
        .def_prop_ro("width", &Atoms::width)
        .def("definition",
             [](const Atoms& atoms, std::size_t column) {
                 if (column < atoms.first_floor() || column >= atoms.width())
                     throw nb::index_error("not a floor");
                 return std::pair(atoms[column].numerator, atoms[column].divisor);
             })
        .def("floor", [](Atoms& atoms, Row numerator,
                         Int divisor) { return atoms.floor(std::move(numerator), divisor).dense(); })
        .def("point",
             [](const Atoms& atoms, const Row& parameters) {
                 if (parameters.size() + 1 != atoms.first_floor())
                     throw std::invalid_argument("one value is needed for each parameter");
                 return AtomValues{atoms.point(parameters)};
             })
        .def("reduce", reduce, "polyhedron"_a, "tracked"_a = Rows(), Interruptible())
        .def(
            "intersect",
            [](const Atoms& atoms, Cell a, const Cell& b) {
                a.include(b);
                return tidy(atoms, a) ? std::optional(std::move(a)) : std::nullopt;
            },
            Interruptible())
        .def("overlay", overlay, Interruptible())
        .def("coalesce", coalesce, Interruptible())
        .def(
            "relations",
            [](const Atoms& atoms, const Cell& cell, const std::vector<int>& columns) {
                std::vector<std::tuple<int, Row, Int>> result;
                for (Relation& each : relations(atoms, cell, columns))
                    result.emplace_back(each.column, each.form, each.divisor);
                return result;
            },
            Interruptible())
        .def("write_polylib", [](const Atoms& atoms, const std::vector<Cell>& cells, int variables) {
            auto has_floors = [&](const Cell& cell) { return cell.width() > atoms.first_floor(); };
            return std::pair(write_polylib(atoms, cells, variables), std::ranges::any_of(cells, has_floors));
        });
}

}  // namespace barvinok
