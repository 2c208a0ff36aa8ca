// Counting by tables and by listing images. structure.pyi documents the functions.
#include "bindings/python.hpp"

namespace barvinok {

void bind_structure(nanobind::module_&) {}

}  // namespace barvinok
