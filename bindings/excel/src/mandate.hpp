// From ranges to constraints.
#pragma once

#include "problem.hpp"

namespace addin {

// One number for an exact count, or two for the least and the most.
void set_cardinality(const Problem &problem, const Argument &held);

// Each is one number, or one for each asset.
void set_bounds(const Problem &problem, const Argument &min_weight, const Argument &max_weight);

// `assets` has a row for each asset, and `limits` a row for each group or linear constraint.
void set_tables(const Problem &problem, const Argument &assets, const Argument &limits);

} // namespace addin
