// From vertices to facets. vertices.pyi documents the functions.
#include "bindings/python.hpp"

namespace barvinok {

void bind_vertices(nanobind::module_&) {}

}  // namespace barvinok
