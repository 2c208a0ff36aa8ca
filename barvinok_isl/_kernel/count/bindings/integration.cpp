// Volumes and integrals. integration.pyi documents the functions.
#include <nanobind/stl/pair.h>

#include "bindings/shared.hpp"
#include "integration/integral.hpp"

namespace barvinok {
namespace {

// Shows the terms summed so far as the progress of the call.
class Progress : public Watch {
public:
    void check() override {
        LongCall::cones = terms;
        check_outer();
    }
    std::tuple<Int, Int, long> result(const Ratio& integral) const { return {integral.top, integral.bottom, terms}; }

    std::atomic<long> terms = 0;
};

}  // namespace

void bind_integration(nb::module_& module) {
    module.def(
        "integrate_by_bases",
        [](const Rows& rows, const Monomials& polynomial, int threads) {
            Progress progress;
            return progress.result(integrate_by_bases(rows, polynomial, threads, progress.terms));
        },
        Interruptible());
    module.def(
        "integrate_by_simplices",
        [](const Rows& vertices, const Rows& rows, const Monomials& polynomial, int threads) {
            Progress progress;
            return progress.result(integrate_by_simplices(vertices, rows, polynomial, threads, progress.terms));
        },
        Interruptible());
    module.def(
        "examine_polyhedron",
        [](const Rows& rows, int dimension) -> std::optional<std::tuple<bool, std::vector<int>>> {
            Tableau tableau(dimension);
            if (!tableau.add_all(rows))
                return std::nullopt;
            std::vector<int> flat;
            for (std::size_t r = 0; r < rows.size(); ++r)
                if (!tableau.exceeds_zero(rows[r]))
                    flat.push_back(r);
            return std::tuple(dimension == 0 || (tableau.pointed() && is_bounded(rows, 1)), flat);
        },
        Interruptible());
}

}  // namespace barvinok
