// The rules on shorts, cash, leverage, concentration and trades.
#pragma once

#include "columns.hpp"
#include "options.hpp"

namespace addin {

// Sets those that are given, as options or as columns.
void set_rules(const Problem &problem, AssetTable &table, const Options &options);

} // namespace addin
