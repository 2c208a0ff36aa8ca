// Cells, polyhedra and their reductions. _count.pyi documents them.
#include "bindings/shared.hpp"
#include "parametric/overlaps.hpp"
#include "parametric/polylib.hpp"

namespace barvinok {
namespace {

// The bit lengths of the longest constant and of the longest coefficient.
std::pair<int, int> longest_entries(const Polyhedron& polyhedron) {
    int constants = 0;
    int coefficients = 0;
    for (const Row& row : polyhedron.inequalities) {
        constants = std::max(constants, row[0].bit_length());
        for (const Int& entry : tail(row, 1))
            coefficients = std::max(coefficients, entry.bit_length());
    }
    return {constants, coefficients};
}

}  // namespace

void bind_polyhedra(nb::module_& module) {
    nb::class_<AtomValues>(module, "Point").def_ro("entries", &AtomValues::entries);
    nb::class_<Cell>(module, "Cell")
        .def(nb::init<Rows, Rows>())
        .def_ro("equalities", &Cell::equalities)
        .def_ro("inequalities", &Cell::inequalities)
        .def_prop_ro("flat", [](const Cell& cell) { return !cell.equalities.empty(); })
        .def("contains", [](const Cell& cell, const AtomValues& point) { return cell.contains(point.entries); })
        .def(
            "__eq__", [](const Cell& a, const Cell& b) { return a == b; }, nb::is_operator())
        .def("__hash__",
             [](const Cell& cell) { return Word(hash_of(cell.inequalities, hash_of(cell.equalities)) >> 2); });
    nb::class_<Polyhedron>(module, "Polyhedron")
        .def("__init__",
             [](Polyhedron* self, Rows equalities, Rows inequalities, std::size_t first, std::size_t dimension) {
                 System system{std::move(equalities), std::move(inequalities)};
                 if (!first || system.width() > first + dimension)
                     throw std::invalid_argument("a row is too long");
                 system.resize(first + dimension);
                 new (self) Polyhedron{std::move(system), first, dimension};
             })
        .def_ro("equalities", &Polyhedron::equalities)
        .def_ro("inequalities", &Polyhedron::inequalities)
        .def_prop_ro("bits", longest_entries)
        .def_prop_ro("freedom",
                     [](const Polyhedron& self) { return long(self.dimension) - std::ssize(self.equalities); })
        .def_ro("first_variable", &Polyhedron::first_variable)
        .def_ro("dimension", &Polyhedron::dimension);
    nb::class_<Factor, Polyhedron>(module, "Factor")
        .def_ro("variables", &Factor::variables)
        .def_ro("parametric", &Factor::parametric);
    nb::class_<Reduced>(module, "Reduced")
        .def_ro("context", &Reduced::context, nb::rv_policy::copy)
        .def_ro("rest", &Reduced::rest, nb::rv_policy::copy)
        .def_prop_ro("first_variable", [](const Reduced& reduced) { return reduced.rest.first_variable; })
        .def_prop_ro("dimension", [](const Reduced& reduced) { return reduced.rest.dimension; })
        .def_ro("multiplier", &Reduced::multiplier)
        .def_ro("lengths", &Reduced::lengths)
        .def_ro("factors", &Reduced::factors, nb::rv_policy::copy)
        .def_ro("tracked", &Reduced::tracked)
        .def_ro("bounded", &Reduced::bounded);
    module.def("may_overlap", may_overlap, Interruptible());
    module.def("read_polylib", read_polylib, "text"_a, "values"_a = nb::none());
}

}  // namespace barvinok
