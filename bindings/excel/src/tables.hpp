// From the library's tables to the sheet's: the explanation of a portfolio, and its orders.
#pragma once

#include "problem.hpp"
#include "spill.hpp"

namespace addin {

Answer asset_risk_table(const Problem &problem, const std::vector<double> &weights);

Answer factor_risk_table(const Problem &problem, const std::vector<double> &weights,
                         const Names &factors);

Answer constraint_table(const Problem &problem, const std::vector<double> &weights,
                        const std::string &goal, double level);

// The last row has the cash that is left, so that it shows when there is no order too.
Answer order_table(const Table &orders, double cash_left);

} // namespace addin
