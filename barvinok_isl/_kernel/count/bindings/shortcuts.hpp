// Shows an extension module's shortcuts to Python, where crosscheck/reach.py reads them.
#pragma once
#include <nanobind/nanobind.h>

#include "runtime/shortcut.hpp"

namespace barvinok {

inline void bind_shortcuts(nanobind::module_& module) {
    module.def("count_shortcuts", [](bool counting) { return Shortcut::counting.exchange(counting); });
    module.def("shortcuts", [] {
        nanobind::list all;
        for (const Shortcut* each = Shortcut::last_declared; each; each = each->next)
            all.append(nanobind::make_tuple(each->name, each->taken.load(), each->passed_by.load(), each->assumes));
        return all;
    });
}

}  // namespace barvinok
