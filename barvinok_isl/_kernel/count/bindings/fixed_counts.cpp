// The counts of a polytope without parameters. _count.pyi documents them.
#include "bindings/shared.hpp"
#include "fixed/enumeration.hpp"
#include "fixed/walk.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {
namespace {

const Rows& fixed_rows(const Polyhedron& polytope) {
    auto primitive = [](const Row& row) { return content(tail(row, 1)) == 1; };
    if (polytope.first_variable != 1 || !polytope.equalities.empty() || polytope.inequalities.empty() ||
        !std::ranges::all_of(polytope.inequalities, primitive))
        throw std::invalid_argument("not a reduced polytope without parameters");
    return polytope.inequalities;
}

}  // namespace

void bind_fixed_counts(nb::module_& module) {
    module.def(
        "count_by_cones",
        [](const Polyhedron& polytope, int threads, double seconds, int attempt, int share, int shares) {
            return within(seconds, [&] {
                auto report = [](long cones) { LongCall::cones = cones; };
                ModularCount count =
                    count_by_cones(fixed_rows(polytope), threads, Share(share, shares), attempt, shares > 1, report);
                return std::tuple(count.residue, count.modulus, count.bases, count.cones);
            });
        },
        "polytope"_a, "threads"_a, "seconds"_a, "attempt"_a = 0, "share"_a = 0, "shares"_a = 1, Interruptible());
    module.def(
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
        Interruptible());
    nb::class_<Enumeration>(module, "Enumeration")
        .def_static(
            "prepare",
            [](const Polyhedron& polytope, double seconds) {
                return within(seconds, [&] { return Enumeration(fixed_rows(polytope)); });
            },
            Interruptible())
        .def("log2_work", &Enumeration::log2_work, Interruptible())
        .def(
            "count",
            [](const Enumeration& enumeration, int threads, double seconds) {
                return within(seconds, [&] { return enumeration.count(threads); });
            },
            Interruptible());
}

}  // namespace barvinok
