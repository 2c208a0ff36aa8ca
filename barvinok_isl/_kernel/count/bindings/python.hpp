// The border with Python: integers of any size, and long calls that release the GIL and stay interruptible.
#pragma once
#include <nanobind/nanobind.h>

#include <optional>

#include "arithmetic/integer.hpp"
#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
inline Shortcut long_python_integer("Python integers: read as text", "GMP reads Python's hexadecimal, sign included");
inline Shortcut released_gil("long calls: GIL released", "the call touches no Python object");
}  // namespace barvinok

namespace nanobind::detail {
template <>
struct type_caster<barvinok::Int> {
    NB_TYPE_CASTER(barvinok::Int, const_name("int"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
        if (!PyLong_Check(source.ptr()))
            return false;
        int overflow = 0;
        value = barvinok::Word(PyLong_AsLongLongAndOverflow(source.ptr(), &overflow));
        if (!barvinok::long_python_integer.when(overflow))
            return true;
        object text = steal(PyNumber_ToBase(source.ptr(), 16));  // hexadecimal has no limit on its digits
        if (!text.is_valid()) {
            PyErr_Clear();
            return false;
        }
        value = barvinok::Int::parse(PyUnicode_AsUTF8(text.ptr()), 0);
        return true;
    }
    static handle from_cpp(const barvinok::Int& number, rv_policy, cleanup_list*) noexcept {
        return number.small() ? PyLong_FromLongLong(number.word())
                              : PyLong_FromString(number.text(16).c_str(), nullptr, 16);
    }
};
}  // namespace nanobind::detail

namespace barvinok {

// Guards a call that touches no Python object. Once the call has lasted a little, the GIL is released;
// from then on signals and control.checkpoint() get their turn at regular times.
class LongCall : public Watch {
public:
    static inline thread_local long cones = 0;  // progress so far

    LongCall() { cones = 0; }
    ~LongCall() override {
        if (released_gil.when(released_))
            PyEval_RestoreThread(released_);
    }
    void check() override {
        double time = now();
        if (!released_ && time > started_ + SECONDS_WITH_GIL)
            released_ = PyEval_SaveThread();
        if (time < polled_ + SECONDS_BETWEEN_POLLS)
            return;
        PyEval_RestoreThread(std::exchange(released_, nullptr));
        if (PyErr_CheckSignals())
            throw nanobind::python_error();
        nanobind::object checkpoint = nanobind::module_::import_("barvinok_isl._support.control").attr("checkpoint");
        checkpoint(cones ? "cones" : "working", cones);
        checkpoint.reset();
        polled_ = now();
        released_ = PyEval_SaveThread();
    }

private:
    // Taking the GIL back can cost a whole switch interval, 5 ms, which a short call should not risk.
    static constexpr double SECONDS_WITH_GIL = 2e-4;
    // Too short for a person to notice after Ctrl-C, and ten switch intervals.
    static constexpr double SECONDS_BETWEEN_POLLS = 0.05;

    double started_ = now();
    double polled_ = started_;
    PyThreadState* released_ = nullptr;
};

// The result of `work`, or nothing if it needs more than these seconds.
template <class Work>
auto within(double seconds, Work work) -> std::optional<decltype(work())> {
    try {
        Budget budget(seconds);
        return work();
    } catch (const OutOfTime&) {
        return std::nullopt;
    }
}

// Each of these stands in the file of its name. _count.pyi documents the first four, and a stub beside each the others.
void bind_polyhedra(nanobind::module_& module);
void bind_atoms(nanobind::module_& module);
void bind_guarded_cones(nanobind::module_& module);
void bind_fixed_counts(nanobind::module_& module);
void bind_structure(nanobind::module_& module);
void bind_vertices(nanobind::module_& module);
void bind_integration(nanobind::module_& module);
void bind_direct(nanobind::module_& module);

}  // namespace barvinok
