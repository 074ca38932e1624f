// The layout and units of a table with a column for each asset, and a row for each period or
// scenario.
#pragma once

#include <cstdint>

#include "options.hpp"

namespace addin {

struct Panel {
    enum class Content : std::uint8_t { Returns, Prices, Scenarios };

    // Tells the numbers from the names and dates around them, unless the options "dates" and
    // "assets_in" do.
    Panel(const Range &range, const Options &options, Content content);

    Range body;
    std::optional<Range> headings; // of the body's columns
    bool newest_first = false;
};

// What the option "data" says of a panel's numbers.
struct Units {
    explicit Units(const Options &options);

    // Whether `values` are returns only by default, and none is below 100 %.
    [[nodiscard]] bool mistakes_prices(const std::vector<double> &values) const;

    bool stated = false, prices = false;
    double divisor = 1;
};

bool heads_probabilities(const Cell &heading);

} // namespace addin
