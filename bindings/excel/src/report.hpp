// From the library's results and estimates to tables.
#pragma once

#include "problem.hpp"
#include "spill.hpp"

namespace addin {

// The output argument of a solve: "table", "full", "weights" or the name of a figure.
std::string read_output(const Argument &output);

// One point, with the assets down the side. Fails if it has no portfolio.
Answer portfolio_report(const Result &result, const Names &assets, const std::string &output);

// A row for each point.
Answer frontier_report(const Result &result, const Names &assets, const std::string &output);

// These two are labelled if the assets have names, and serve as arguments as they are.
Answer mean_report(const Problem &problem);
Answer covariance_report(const Problem &problem);

} // namespace addin
