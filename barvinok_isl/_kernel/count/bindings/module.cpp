// The extension module _count.
#include "bindings/python.hpp"
#include "bindings/shortcuts.hpp"

NB_MODULE(_count, module) {
    using namespace barvinok;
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
