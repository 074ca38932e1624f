// A table of past returns or prices.
#pragma once

#include "options.hpp"

namespace addin {

struct History {
    History(const Range &range, const Options &options);

    std::optional<Range> labels;
    size_t periods = 0, assets = 0;
    bool prices = false;
    // Periods by assets, oldest first. NaN marks a gap, where the option "missing" allows one.
    std::vector<double> values;
};

} // namespace addin
