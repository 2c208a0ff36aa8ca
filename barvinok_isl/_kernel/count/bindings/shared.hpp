// What the bindings of polyhedra, atoms, guarded cones and fixed counts have in common.
#pragma once
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arithmetic/rows.hpp"
#include "bindings/python.hpp"

namespace barvinok {

namespace nb = nanobind;
using namespace nb::literals;

using Interruptible = nb::call_guard<LongCall>;

// The value of every atom at some parameters. It stays in C++, since there may be thousands of floors.
struct AtomValues {
    Row entries;
};

}  // namespace barvinok
