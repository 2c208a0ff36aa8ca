// The extension module _cache. _cache.pyi describes the arguments.
#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bisection.hpp"
#include "trace.hpp"

namespace nb = nanobind;
using namespace cache;

namespace {

using Matrix = std::vector<Row>;
using Bounds = std::vector<std::pair<Int, Int>>;
using Released = nb::call_guard<nb::gil_scoped_release>;
using PatchArguments = std::tuple<Matrix, Bounds, Row, Int, int>;
using RegionResult = std::tuple<int, Matrix, Row, Int, std::vector<std::tuple<Int, Int, Int>>>;

Rows rows_of(const Matrix& matrix, std::size_t variables) {
    Rows rows{int(variables)};
    for (const Row& row : matrix) {
        if (row.size() != variables + 1)
            throw std::invalid_argument("a row has the wrong length");
        std::copy(row.begin(), row.end(), rows.append());
    }
    return rows;
}

Box box_of(const Bounds& bounds) {
    Box box;
    for (const auto& [low, high] : bounds)
        box.push_back({low, high});
    return box;
}

RegionResult result_of(const Region& region) {
    const Rows& rows = region.accesses.rows;
    RegionResult result{region.reached, {}, region.accesses.form, region.accesses.line, {}};
    for (int r = 0; r < rows.size(); r++)
        std::get<1>(result).emplace_back(rows[r], rows[r] + rows.variables() + 1);
    for (const Range& range : region.box)
        std::get<4>(result).emplace_back(range.low, range.high, range.step);
    return result;
}

Unsorted unsorted_of(const Matrix& rows, const Bounds& bounds, const Row& form, Int line,
                     const std::vector<PatchArguments>& arguments, const Row& capacities) {
    Problem problem{{rows_of(rows, bounds.size()), form, line}, {}};
    for (const auto& [own_rows, own_bounds, weights, own_line, column] : arguments) {
        const std::size_t variables = bounds.size() + own_bounds.size();
        problem.patches.push_back({rows_of(own_rows, variables), box_of(own_bounds), weights, own_line, column});
    }
    return unsorted(std::move(problem), box_of(bounds), capacities);
}

std::vector<RegionResult> regions_of(const Sorted& sorted) {
    std::vector<RegionResult> regions(sorted.regions.size());
    std::transform(sorted.regions.begin(), sorted.regions.end(), regions.begin(), result_of);
    return regions;
}

std::tuple<Int, bool, Int> look_back(const Trace& trace, const std::vector<int>& path, const Row& counters, Int cap,
                                     Int most_steps, const Stop& stop) {
    const Trace::LookBack found = trace.look_back(path, counters, cap, most_steps, stop);
    return {found.distance, found.exact, found.steps};
}

}  // namespace

NB_MODULE(_cache, module) {
    nb::set_leak_warnings(false);  // as for _count
    nb::class_<Stop>(module, "Stop").def(nb::init<>()).def("set", &Stop::set);
    nb::class_<Site>(module, "Site").def(nb::init<int, int, Int, std::vector<std::pair<Row, Int>>, Matrix, Row, int>());
    nb::class_<Node>(module, "Node").def(nb::init<int, std::vector<Node>, std::vector<Matrix>>());
    nb::class_<Trace>(module, "Trace")
        .def(nb::init<Node, std::vector<Site>, int>())
        .def("simulate", &Trace::simulate, Released())
        .def("look_back", look_back, Released());
    nb::class_<Unsorted>(module, "Unsorted");
    nb::class_<Sorted>(module, "Sorted")
        .def_ro("counts", &Sorted::counts)
        .def_prop_ro("regions", regions_of)
        .def_ro("left", &Sorted::left, nb::rv_policy::copy)
        .def_ro("boxes", &Sorted::boxes)
        .def_ro("folds", &Sorted::folds);
    module.def("unsorted", unsorted_of);
    module.def("sort_by_distance", sort_by_distance, Released());
}
