// The extension module _hull. _hull.pyi documents it.
#include <nanobind/nanobind.h>

#include "bindings/shortcuts.hpp"
#include "walk.hpp"

namespace nb = nanobind;
using namespace nb::literals;
using namespace hull;

namespace {

// Then a column fits a word with bits to spare, and a sum of heights fits two.
constexpr int SIZE_BITS = 120;

Wide size_from_python(const nb::int_& n) {
    if (n < nb::int_(0) || n >= (nb::int_(1) << nb::int_(SIZE_BITS)))
        throw nb::value_error("n is out of range");
    return Wide(nb::cast<Word>(n >> nb::int_(64))) << 64 | PyLong_AsUnsignedLongLongMask(n.ptr());
}

template <class Curve>
nb::object columns(const Curve& curve, Word first, Word end, Word last_column, bool vectors) {
    if (first < 1 || end > last_column + 1)
        throw nb::value_error("the columns must have 1 <= x <= y");
    Wide sum;
    {
        nb::gil_scoped_release released;
        sum = column_sum(curve, first, end, vectors);
    }
    return nb::int_(Word(sum >> 64)) << nb::int_(64) | nb::int_(std::uint64_t(sum));
}

nb::object circle_columns(const nb::int_& size, Word first, Word end, bool vectors) {
    const Wide n = size_from_python(size);
    return columns(Circle(n), first, end, root(n / 2), vectors);
}

nb::object hyperbola_columns(const nb::int_& size, Word first, Word end, bool vectors) {
    const Wide n = size_from_python(size);
    return columns(Hyperbola(n), first, end, root(n), vectors);
}

}  // namespace

NB_MODULE(_hull, module) {
    barvinok::bind_shortcuts(module);
    module.attr("SIZE_BITS") = SIZE_BITS;
    module.attr("HAS_VECTORS") = has_vectors();
    module.def("circle_columns", circle_columns, "n"_a, "first"_a, "end"_a, "vectors"_a = true);
    module.def("hyperbola_columns", hyperbola_columns, "n"_a, "first"_a, "end"_a, "vectors"_a = true);
}
