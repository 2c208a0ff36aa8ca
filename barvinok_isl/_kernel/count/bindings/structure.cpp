// Counting by tables, listing images, and stopping isl. structure.pyi documents the functions.
#include "bindings/shared.hpp"
#include "images/least_preimages.hpp"
#include "images/listing.hpp"
#include "stopping/watchdog.hpp"
#include "tables/partial_sums.hpp"
#include "tables/rewriting.hpp"
#include "tables/tree_search.hpp"
#include "thin/pinning.hpp"

namespace barvinok {
namespace {

nb::object call_watched(const IslContext& context, double seconds, nb::handle function, nb::tuple arguments) {
    WatchedCall call(context, seconds);
    // A collection of garbage runs Python code, in which another thread could get its turn and find isl stopped.
    const bool was_collecting = PyGC_Disable();
    nb::object result = nb::steal(PyObject_CallObject(function.ptr(), arguments.ptr()));
    if (was_collecting)
        PyGC_Enable();
    if (!call.finish()) {
        if (!result.is_valid())
            throw nb::python_error();
        return nb::make_tuple(result);
    }
    // An interrupt that a callback of isl's has already met must not be lost.
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception))
        throw nb::python_error();
    PyErr_Clear();
    return nb::none();
}

void bind_stopping(nb::module_& module) {
    nb::class_<IslContext>(module, "IslContext").def_static("find", IslContext::find).def("call", call_watched);
}

// Each of these gives None when it is out of time.
template <class Plan>
std::optional<Int> count_within(Plan& plan, int threads, double seconds) {
    return within(seconds, [&] { return plan.count(threads); });
}

void bind_tables(nb::module_& module) {
    auto of = [](const Polyhedron& polytope) {
        if (polytope.first_variable != 1)
            throw std::invalid_argument("the polytope has parameters");
        return boxed(polytope, polytope.dimension);
    };
    auto fit_in_box = [=](const Polyhedron& polytope, double seconds) {
        return within(seconds, [&] { return of(polytope); }).value_or(std::nullopt);
    };
    auto with_bounds = [](Polyhedron polyhedron) {
        make_sparse(polyhedron);
        std::vector<std::pair<std::optional<Int>, std::optional<Int>>> pairs;
        for (const Bounds& bounds : propagated_bounds(polyhedron))
            pairs.emplace_back(bounds.low, bounds.high);
        pairs.resize(polyhedron.first_variable + polyhedron.dimension);
        return std::pair(polyhedron, pairs);
    };
    module.def("sparse_with_bounds", with_bounds, Interruptible());
    nb::class_<BoxedSystem>(module, "BoxedSystem")
        .def_static("of", fit_in_box, Interruptible())
        .def_ro("sizes", &BoxedSystem::sizes)
        .def_prop_ro("sums", [](const BoxedSystem& system) { return system.sums.size(); });
    nb::class_<PartialSums>(module, "PartialSums")
        .def(nb::init<const BoxedSystem&>(), Interruptible())
        .def_prop_ro("work", &PartialSums::work)
        .def_prop_ro("bytes", &PartialSums::bytes)
        .def("count", count_within<PartialSums>, Interruptible());
    nb::class_<TreeSearch>(module, "TreeSearch")
        .def(nb::init<const BoxedSystem&, Word>(), Interruptible())
        .def_prop_ro("work", &TreeSearch::work)
        .def("count", count_within<TreeSearch>, Interruptible());
}

// The outcome of work that may itself give up: whether it ended in time, and what it gave.
template <class Work>
auto attempt(double seconds, Work work) {
    auto outcome = within(seconds, work);
    return std::pair(outcome.has_value(), std::move(outcome).value_or(std::nullopt));
}

void check_images(const std::vector<Polyhedron>& pieces, std::size_t visible) {
    for (const Polyhedron& piece : pieces)
        if (piece.dimension < visible || piece.first_variable != pieces[0].first_variable)
            throw std::invalid_argument("the pieces do not share their atoms and visible variables");
}

void bind_images(nb::module_& module) {
    auto least = [](const std::vector<Polyhedron>& pieces, std::size_t visible, std::size_t most, double seconds) {
        check_images(pieces, visible);
        return attempt(seconds, [&] { return least_preimages(pieces, visible, most); });
    };
    auto of = [](const std::vector<Polyhedron>& pieces, std::size_t visible) {
        check_images(pieces, visible);
        return Listing::of(pieces, pieces.at(0).first_variable - 1 + visible);
    };
    auto preimages = [](const Listing& listing, int threads, double seconds) {
        return within(seconds, [&] { return listing.preimages(threads); });
    };
    auto tally = [](const Listing& listing, double preimages, std::size_t leading, std::size_t most, int threads,
                    double seconds) {
        return attempt(seconds, [&] { return listing.tally(preimages, leading, most, threads); });
    };
    module.def("hidden_are_pinned", hidden_are_pinned, Interruptible());
    module.def("with_hidden_equalities", with_hidden_equalities, Interruptible());
    module.def("least_preimages", least, Interruptible());
    nb::class_<Listing>(module, "Listing")
        .def_static("of", of, Interruptible())
        .def("work", &Listing::work, Interruptible())
        .def("preimages", preimages, Interruptible())
        .def("dense", &Listing::dense)
        .def("bytes", &Listing::bytes)
        .def("tally", tally, Interruptible());
}

}  // namespace

void bind_structure(nb::module_& module) {
    bind_tables(module);
    bind_images(module);
    bind_stopping(module);
}

}  // namespace barvinok
