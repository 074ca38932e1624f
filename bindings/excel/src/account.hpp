// An account: prices, the shares held, lot sizes and cash.
#pragma once

#include "call.hpp"
#include "columns.hpp"
#include "options.hpp"

namespace addin {

// Whether the options give its cash or its value.
bool has_account(const Options &options);

// Sets it if there is one, and otherwise refuses its other parts.
void set_account(const Problem &problem, AssetTable &table, const Call &call,
                 const Options &options);

} // namespace addin
