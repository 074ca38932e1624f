// The limits argument: a row for each group, linear constraint or risk limit.
#pragma once

#include "columns.hpp"
#include "problem.hpp"

namespace addin {

// One row. A cell that is empty sets no limit.
struct Limit {
    std::optional<Cell> column, group, min, max, min_held, max_held, max_volatility;
};

// Every row that is not empty.
std::vector<Limit> read_limits(const Range &table);

// The columns of the assets table that these limits use.
AssetTable::Uses uses_of(const std::vector<Limit> &limits);

void add_limit(const Problem &problem, AssetTable &table, const Limit &limit);

} // namespace addin
