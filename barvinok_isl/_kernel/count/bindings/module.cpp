// The extension module _count.
#include "bindings/python.hpp"
#include "bindings/shortcuts.hpp"

NB_MODULE(_count, module) {
    using namespace barvinok;
    // Python need not free its modules at exit, and nanobind would report on stderr what they still hold.
    nanobind::set_leak_warnings(false);
    bind_shortcuts(module);
    bind_polyhedra(module);
    bind_atoms(module);
    bind_guarded_cones(module);
    bind_fixed_counts(module);
    bind_structure(module);
    bind_vertices(module);
    bind_integration(module);
    bind_direct(module);
}
