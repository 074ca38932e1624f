// From ranges to a problem that has its expected returns, its risk and its options.
#pragma once

#include "call.hpp"
#include "options.hpp"

namespace addin {

Problem estimate_market(const Argument &history, const Options &options);

// Whether the argument returns is a history, which it is when no other describes the risk.
bool has_history(const Call &call);

// Reads the arguments returns, covariance, loadings, specific_variance and scenarios. With
// loadings, the covariance is that of the factors. Scenarios supply whatever is left out.
Problem read_market(const Call &call, const Options &options);

} // namespace addin
