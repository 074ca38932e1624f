// A table of scenarios: a row for each, a column for each asset, and maybe one of probabilities.
#pragma once

#include "panel.hpp"

namespace addin {

class Scenarios {
public:
    Scenarios(const Range &range, const Options &options);

    [[nodiscard]] size_t assets() const { return returns_.columns(); }
    [[nodiscard]] const std::optional<Range> &labels() const { return labels_; }

    // Fails at the first cell that is not a number, whatever the option "missing" says.
    void apply(const Problem &problem) const;

private:
    Units units_;
    Range returns_;
    std::optional<Range> labels_, probabilities_;
};

} // namespace addin
