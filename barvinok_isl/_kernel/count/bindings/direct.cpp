// Sums and counts in one call. direct.pyi documents the functions.
#include "bindings/python.hpp"

namespace barvinok {

void bind_direct(nanobind::module_&) {}

}  // namespace barvinok
