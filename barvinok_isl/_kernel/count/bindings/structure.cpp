// Counting by tables, listing images, and stopping isl. structure.pyi documents the functions.
#include <nanobind/stl/optional.h>

#include "bindings/python.hpp"
#include "stopping/watchdog.hpp"

namespace nb = nanobind;

namespace barvinok {
namespace {

nb::object call_watched(const IslContext& context, double seconds, nb::handle function, nb::tuple arguments) {
    WatchedCall call(context, seconds);
    nb::object result = nb::steal(PyObject_CallObject(function.ptr(), arguments.ptr()));
    if (!call.finish()) {
        if (!result.is_valid()) throw nb::python_error();
        return nb::make_tuple(result);
    }
    // An interrupt that a callback of isl's has already met must not be lost.
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception)) throw nb::python_error();
    PyErr_Clear();
    return nb::none();
}

void bind_stopping(nb::module_& module) {
    nb::class_<IslContext>(module, "IslContext").def_static("find", IslContext::find).def("call", call_watched);
}

}  // namespace

void bind_structure(nb::module_& module) {
    bind_stopping(module);
}

}  // namespace barvinok
