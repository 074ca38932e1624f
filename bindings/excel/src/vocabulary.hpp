// The headings and the options that the add-in reads itself. Workbooks depend on them.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace addin {

// Headings of the assets table.
inline constexpr std::array position_headings{"required", "excluded",  "holding", "benchmark",
                                              "buy_cost", "sell_cost", "start"};
inline constexpr std::array account_headings{"price", "shares", "lot_size"};

// Each is a heading, for a value by asset, and an option, for a common one.
inline constexpr std::array asset_rules{"min_short",  "max_short", "borrow_cost", "min_trade",
                                        "fixed_cost", "impact",    "lot"};

// Options.
inline constexpr std::array history_options{"data", "dates", "assets_in"};
inline constexpr std::array account_options{"cash", "value", "deposit", "lot_size"};
inline constexpr std::array portfolio_rules{"budget",
                                            "min_budget",
                                            "max_budget",
                                            "cash_return",
                                            "gross_limit",
                                            "long_min_weight",
                                            "long_max_weight",
                                            "long_min_held",
                                            "long_max_held",
                                            "short_min_weight",
                                            "short_max_weight",
                                            "short_min_held",
                                            "short_max_held",
                                            "concentration_threshold",
                                            "concentration_limit",
                                            "impact_exponent",
                                            "trade_count_limit",
                                            "turnover_limit"};

template <class Words>
bool is_among(const Words &words, const std::string &word) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

template <class... Words>
std::vector<std::string> joined(const Words &...lists) {
    std::vector<std::string> all;
    (all.insert(all.end(), lists.begin(), lists.end()), ...);
    return all;
}

} // namespace addin
