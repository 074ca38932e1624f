// From ranges to constraints.
#pragma once

#include "call.hpp"
#include "options.hpp"

namespace addin {

// Reads the arguments held, min_weight, max_weight, assets and limits, and the rules among the
// options.
void set_mandate(const Problem &problem, const Call &call, const Options &options);

} // namespace addin
