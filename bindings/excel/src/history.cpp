#include "history.hpp"

#include <limits>

#include "panel.hpp"

namespace addin {
namespace {

// They would pass for the returns of an asset.
void refuse_probabilities(const Range &headings) {
    for (size_t i = 0; i < headings.size(); i++) {
        if (heads_probabilities(headings[i])) {
            headings[i].refuse("a table with probabilities goes in the argument scenarios");
        }
    }
}

void reverse_rows(std::vector<double> &values, size_t columns) {
    std::reverse(values.begin(), values.end());
    for (size_t start = 0; start < values.size(); start += columns) {
        std::reverse(values.data() + start, values.data() + start + columns);
    }
}

} // namespace

History::History(const Range &range, const Options &options) {
    const Units units(options);
    const auto missing = options.find("missing");
    const bool gaps = missing && missing->is_text() && missing->key() != "refuse";
    prices = units.prices;

    const Panel panel(range, options, prices ? Panel::Content::Prices : Panel::Content::Returns);
    labels = panel.headings;
    if (labels && options.find("risk")) refuse_probabilities(*labels);
    periods = panel.body.rows();
    assets = panel.body.columns();
    for (size_t period = 0; period < periods; period++) {
        // Grown as it is read, since a stray cell far below makes a vast table that is refused.
        values.resize((period + 1) * assets, std::numeric_limits<double>::quiet_NaN());
        for (size_t asset = 0; asset < assets; asset++) {
            const Cell cell = panel.body.at(period, asset);
            if (gaps && (cell.is_empty() || cell.is_na())) continue;
            if (prices && cell.number() <= 0) cell.refuse("a price must be above 0");
            values[period * assets + asset] = cell.number() / units.divisor;
        }
    }
    if (panel.newest_first) reverse_rows(values, assets);
    if (units.mistakes_prices(values)) {
        range.refuse("no return is below 100 %; for prices, add the options {\"data\",\"prices\"}");
    }
}

} // namespace addin
