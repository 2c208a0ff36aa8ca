// The extension module; _count.pyi documents it.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "fixed/enumeration.hpp"
#include "parametric/guarded.hpp"
#include "parametric/overlaps.hpp"
#include "parametric/polylib.hpp"
#include "bindings/python.hpp"
#include "fixed/walk.hpp"

namespace nb = nanobind;
using namespace barvinok;
using namespace nb::literals;

namespace {

using Long = nb::call_guard<LongCall>;
using Sparse = std::vector<std::pair<int, Int>>;
constexpr auto COPY = nb::rv_policy::copy;

// An atoms' point that stays in C++: it has an entry for every floor.
struct Point {
    Row entries;
};

const Rows& fixed_rows(const Polyhedron& polytope) {
    auto primitive = [](const Row& row) { return content(tail(row, 1)) == 1; };
    if (polytope.first_variable != 1 || !polytope.equalities.empty() || polytope.inequalities.empty() ||
        !std::ranges::all_of(polytope.inequalities, primitive))
        throw std::invalid_argument("not a reduced polytope without parameters");
    return polytope.inequalities;
}

// constant + sum of weight j * coordinate j
Sparse weighted_sum(const Int& constant, const Row& weights, std::span<const Rounded> coordinates) {
    Row linear{constant};
    Sparse form;
    for (std::size_t j = 0; j < weights.size(); ++j) {
        add_multiple(linear, weights[j], coordinates[j].linear);
        if (coordinates[j].sign) form.emplace_back(coordinates[j].column, weights[j] * coordinates[j].sign);
    }
    for (std::size_t j = 0; j < linear.size(); ++j)
        if (linear[j]) form.emplace_back(j, linear[j]);
    return form;
}

void bind_polyhedra(nb::module_& m) {
    nb::class_<Point>(m, "Point").def_ro("entries", &Point::entries);
    nb::class_<Cell>(m, "Cell")
        .def(nb::init<Rows, Rows>())
        .def_ro("equalities", &Cell::equalities)
        .def_ro("inequalities", &Cell::inequalities)
        .def_prop_ro("flat", [](const Cell& cell) { return !cell.equalities.empty(); })
        .def("contains", [](const Cell& cell, const Point& point) { return cell.contains(point.entries); })
        .def(
            "__eq__", [](const Cell& a, const Cell& b) { return a == b; }, nb::is_operator())
        .def("__hash__", [](const Cell& cell) {
            std::uint64_t hash = 0;
            for (const Rows* rows : {&cell.equalities, &cell.inequalities})
                for (const Row& row : *rows)
                    for (const Int& entry : row) hash = scramble(hash + entry.residue((1L << 61) - 1));
            return Word(hash >> 2);
        });
    nb::class_<Polyhedron>(m, "Polyhedron")
        .def("__init__",
             [](Polyhedron* self, Rows equalities, Rows inequalities, std::size_t first, std::size_t dimension) {
                 System system{std::move(equalities), std::move(inequalities)};
                 if (!first || system.width() > first + dimension) throw std::invalid_argument("a row is too long");
                 system.resize(first + dimension);
                 new (self) Polyhedron{std::move(system), first, dimension};
             })
        .def_ro("equalities", &Polyhedron::equalities)
        .def_ro("inequalities", &Polyhedron::inequalities)
        .def_prop_ro("bits",
                     [](const Polyhedron& polyhedron) {
                         int constants = 0, coefficients = 0;
                         for (const Row& row : polyhedron.inequalities) {
                             constants = std::max(constants, row[0].bit_length());
                             for (const Int& entry : tail(row, 1))
                                 coefficients = std::max(coefficients, entry.bit_length());
                         }
                         return std::pair(constants, coefficients);
                     })
        .def_ro("first_variable", &Polyhedron::first_variable)
        .def_ro("dimension", &Polyhedron::dimension);
    nb::class_<Factor, Polyhedron>(m, "Factor")
        .def_ro("variables", &Factor::variables)
        .def_ro("parametric", &Factor::parametric);
    nb::class_<Reduced>(m, "Reduced")
        .def_ro("context", &Reduced::context, COPY)
        .def_ro("rest", &Reduced::rest, COPY)
        .def_prop_ro("first_variable", [](const Reduced& reduced) { return reduced.rest.first_variable; })
        .def_prop_ro("dimension", [](const Reduced& reduced) { return reduced.rest.dimension; })
        .def_ro("multiplier", &Reduced::multiplier)
        .def_ro("lengths", &Reduced::lengths)
        .def_ro("factors", &Reduced::factors, COPY)
        .def_ro("tracked", &Reduced::tracked)
        .def_ro("bounded", &Reduced::bounded);
    m.def("may_overlap", may_overlap, Long());
    m.def("read_polylib", read_polylib, "text"_a, "values"_a = nb::none());
}

void bind_atoms(nb::module_& m) {
    nb::class_<Atoms>(m, "Atoms")
        .def(nb::init<int>())
        .def_prop_ro("first_floor", &Atoms::first_floor)
        .def_prop_ro("width", &Atoms::width)
        .def("definition",
             [](const Atoms& atoms, std::size_t column) {
                 if (column < atoms.first_floor() || column >= atoms.width()) throw nb::index_error("not a floor");
                 return std::pair(atoms[column].numerator, atoms[column].divisor);
             })
        .def("floor", [](Atoms& atoms, Row numerator,
                         Int divisor) { return atoms.floor(std::move(numerator), divisor).dense(); })
        .def("point",
             [](const Atoms& atoms, const Row& parameters) {
                 if (parameters.size() + 1 != atoms.first_floor())
                     throw std::invalid_argument("one value is needed for each parameter");
                 return Point{atoms.point(parameters)};
             })
        .def("reduce", reduce, "polyhedron"_a, "tracked"_a = Rows(), Long())
        .def(
            "intersect",
            [](const Atoms& atoms, Cell a, const Cell& b) {
                a.include(b);
                return tidy(atoms, a) ? std::optional(std::move(a)) : std::nullopt;
            },
            Long())
        .def("overlay", overlay, Long())
        .def("join", nb::overload_cast<const Atoms&, const Cell&, const Cell&>(join), Long())
        .def("coalesce", coalesce, Long())
        .def("neighbours", neighbours, Long())
        .def(
            "relations",
            [](const Atoms& atoms, const Cell& cell, const std::vector<int>& columns) {
                std::vector<std::tuple<int, Row, Int>> result;
                for (Relation& each : relations(atoms, cell, columns))
                    result.emplace_back(each.column, each.form, each.divisor);
                return result;
            },
            Long())
        .def("write_polylib", [](const Atoms& atoms, const std::vector<Cell>& cells, int variables) {
            auto has_floors = [&](const Cell& cell) { return cell.width() > atoms.first_floor(); };
            return std::pair(write_polylib(atoms, cells, variables), std::ranges::any_of(cells, has_floors));
        });
}

void bind_guarded_cones(nb::module_& m) {
    nb::class_<GuardedCones>(m, "GuardedCones")
        .def(nb::init<const Atoms&, const Polyhedron&, Cell>(), Long())
        .def_prop_ro("unimodular", &GuardedCones::unimodular)
        .def(
            "decompose",
            [](GuardedCones& cones, Atoms& atoms) {
                cones.decompose(atoms);
                std::size_t terms = 0;
                for (const auto& basis : cones.bases()) terms += basis.terms.size();
                return std::pair(cones.bases().size(), terms);
            },
            Long())
        .def("active", [](const GuardedCones& cones, const Point& point) { return cones.active(point.entries); })
        .def(
            "count", [](const GuardedCones& cones, const Point& point) { return cones.count(point.entries); }, Long())
        .def("chambers", &GuardedCones::chambers, Long())
        .def("cones",
             [](const GuardedCones& cones, int basis) {
                 std::vector<std::tuple<int, Rows, std::vector<Sparse>, Row>> result;
                 for (const auto& term : cones.bases().at(basis).terms) {
                     std::vector<Sparse> apex;
                     for (const Rounded& coordinate : term.apex) apex.push_back(weighted_sum(0, {1}, {&coordinate, 1}));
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

void bind_fixed_counts(nb::module_& m) {
    m.def(
        "count_by_cones",
        [](const Polyhedron& polytope, int threads, double seconds, int attempt, int share, int shares) {
            return within(seconds, [&] {
                auto report = [](long cones) { LongCall::cones = cones; };
                ModularCount count =
                    count_by_cones(fixed_rows(polytope), threads, Share(share, shares), attempt, shares > 1, report);
                return std::tuple(count.residue, count.modulus, count.bases, count.cones);
            });
        },
        "polytope"_a, "threads"_a, "seconds"_a, "attempt"_a = 0, "share"_a = 0, "shares"_a = 1, Long());
    m.def(
        "count_without_primes",
        [](const Polyhedron& polytope, double seconds) {
            return within(seconds, [&] {
                fixed_rows(polytope);
                Atoms none(0);
                GuardedCones cones(none, polytope, {});
                cones.decompose(none);
                return cones.count(none.point({}));
            });
        },
        Long());
    nb::class_<Enumeration>(m, "Enumeration")
        .def_static(
            "prepare",
            [](const Polyhedron& polytope, double seconds) {
                return within(seconds, [&] { return Enumeration(fixed_rows(polytope)); });
            },
            Long())
        .def("log2_work", &Enumeration::log2_work, Long())
        .def(
            "count",
            [](const Enumeration& enumeration, int threads, double seconds) {
                return within(seconds, [&] { return enumeration.count(threads); });
            },
            Long());
}

}  // namespace

NB_MODULE(_count, m) {
    bind_polyhedra(m);
    bind_atoms(m);
    bind_guarded_cones(m);
    bind_fixed_counts(m);
    bind_structure(m);
    bind_vertices(m);
    bind_integration(m);
    bind_direct(m);
}
