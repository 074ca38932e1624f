// Lists and matrices as people lay them out, and the labels that tie them to the assets.
#pragma once

#include <map>

#include "range.hpp"

namespace addin {

// The assets, or the factors. They may have no names, and then position alone tells them apart.
class Names {
public:
    Names(const char *noun, size_t count, const std::optional<Range> &labels);

    [[nodiscard]] size_t size() const { return count_; }
    [[nodiscard]] bool named() const { return !names_.empty(); }
    [[nodiscard]] bool has(const Cell &label) const { return indices_.count(label.key()) > 0; }
    // With no names, the number from 1.
    [[nodiscard]] std::string operator[](size_t i) const;

    // The index that each of `labels` names. Fails on an unknown or repeated name.
    [[nodiscard]] std::vector<size_t> find(const Range &labels) const;
    // The index for each row of `rows`, which must have one for every name: by its label if both
    // sides have names, and otherwise by position.
    [[nodiscard]] std::vector<size_t> match(const Range &rows,
                                            const std::optional<Range> &labels) const;

private:
    std::string noun_;
    size_t count_;
    std::vector<std::string> names_;
    std::map<std::string, size_t> indices_;
};

// A row or a column of numbers, with or without labels and a heading.
struct Series {
    explicit Series(Range range);
    [[nodiscard]] std::vector<double> in_order_of(const Names &names) const;

    Range values; // as a column
    std::optional<Range> labels;
};

// A portfolio: a list, or the table of TBF.PORTFOLIO. If it names its assets, it may leave some
// out.
std::vector<double> read_weights(const Range &range, const Names &assets);

// A square matrix, or one triangle of it, with labels above, to the left, both or neither.
struct Symmetric {
    explicit Symmetric(const Range &range);
    [[nodiscard]] std::vector<double> in_order_of(const Names &names) const;

    Range values;
    std::optional<Range> labels;
};

// A row for each asset and a column for each of `factors`, with or without labels.
struct Loadings {
    Loadings(const Range &range, size_t factors);
    [[nodiscard]] std::vector<double> in_order_of(const Names &assets, const Names &factors) const;

    Range values;
    std::optional<Range> asset_labels, factor_labels;
};

} // namespace addin
