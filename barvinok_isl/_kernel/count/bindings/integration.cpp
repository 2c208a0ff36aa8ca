// Volumes and integrals. integration.pyi documents the functions.
#include "bindings/python.hpp"

namespace barvinok {

void bind_integration(nanobind::module_&) {}

}  // namespace barvinok
