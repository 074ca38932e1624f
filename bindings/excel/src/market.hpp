// From ranges to a problem that has its expected returns, its risk and its options.
#pragma once

#include "options.hpp"

namespace addin {

Problem estimate_market(const Argument &history, const Options &options);

// With no covariance, `returns` is a history. With loadings, the covariance is that of the factors.
Problem read_market(const Argument &returns, const Argument &covariance, const Argument &loadings,
                    const Argument &specific_variance, const Options &options);

} // namespace addin
