#include "shapes.hpp"

#include <numeric>

namespace addin {
namespace {

std::string shape(const Range &range) {
    return std::to_string(range.rows()) + " rows and " + std::to_string(range.columns()) +
           " columns";
}

// Whether the first row holds labels. Its first cell may be the corner of a labelled matrix.
bool has_labels_above(const Range &range) {
    if (range.rows() < 2 || range[0].is_number()) return false;
    return range.row(0).skip(0, range.columns() > 1 ? 1 : 0).mostly(&Cell::is_label);
}

// Codes such as 7203 are labels if the corner is not a number and both edges repeat them.
bool has_numeric_labels(const Range &range) {
    if (range.rows() != range.columns() || range.rows() < 2 || range[0].is_number()) return false;
    for (size_t i = 1; i < range.rows(); i++) {
        const Cell above = range.at(0, i);
        const Cell left = range.at(i, 0);
        if (!(above.is_text() || above.is_whole()) || !(left.is_text() || left.is_whole())) {
            return false;
        }
        if (above.key() != left.key()) return false;
    }
    return true;
}

bool is_empty_above_diagonal(const Range &square) {
    for (size_t i = 0; i < square.rows(); i++) {
        if (!square.row(i).skip(0, i + 1).all(&Cell::is_empty)) return false;
    }
    return true;
}

bool is_portfolio_table(const Range &range) {
    const auto headed = [&](size_t column, const char *heading) {
        return range[column].is_text() && range[column].key() == heading;
    };
    return range.columns() == 4 && headed(0, "asset") && headed(1, "weight") && headed(2, "figure");
}

} // namespace

Names::Names(const char *noun, size_t count, const std::optional<Range> &labels)
    : noun_(noun), count_(count) {
    for (size_t i = 0; labels && i < labels->size(); i++) {
        const Cell label = (*labels)[i];
        const auto [entry, fresh] = indices_.emplace(label.key(), i);
        if (!fresh) label.refuse("so is " + (*labels)[entry->second].address());
        names_.push_back(label.name());
    }
}

std::string Names::operator[](size_t i) const {
    return named() ? names_[i] : std::to_string(i + 1);
}

std::vector<size_t> Names::find(const Range &labels) const {
    const Names distinct(noun_.c_str(), labels.size(), labels);
    std::vector<size_t> found;
    for (size_t i = 0; i < distinct.size(); i++) {
        const auto entry = indices_.find(labels[i].key());
        if (entry == indices_.end()) labels[i].refuse("no " + noun_ + " has that name");
        found.push_back(entry->second);
    }
    return found;
}

std::vector<size_t> Names::match(const Range &rows, const std::optional<Range> &labels) const {
    if (labels && named()) {
        std::vector<size_t> found = find(*labels);
        for (size_t i = 0; found.size() < count_; i++) {
            if (std::find(found.begin(), found.end(), i) == found.end()) {
                rows.refuse(noun_ + " \"" + names_[i] + "\" is missing");
            }
        }
        return found;
    }
    const Names distinct(noun_.c_str(), count_, labels); // or else they are not names at all
    if (rows.rows() != count_) {
        const std::string from = rows.size() > 0 ? " from " + rows[0].address() + " on" : "";
        rows.refuse("it needs an entry for each of " + std::to_string(count_) + " " + noun_ +
                    "s, and has " + std::to_string(rows.rows()) + from);
    }
    std::vector<size_t> positions(count_);
    std::iota(positions.begin(), positions.end(), size_t{0});
    return positions;
}

Series::Series(Range range) : values(range) {
    if (std::min(range.rows(), range.columns()) > 2) {
        range.refuse("one row or column of numbers is needed, not " + shape(range));
    }
    const bool labels_above = range.size() == 4 && range.rows() == 2 && range.at(0, 1).is_text() &&
                              !range.at(1, 0).is_text();
    if (range.columns() > range.rows() || labels_above) range = range.transposed();

    const size_t last = range.columns() - 1;
    if (range.rows() > 1 && range.at(0, last).is_label()) range = range.skip(1, 0);
    values = range.column(last);
    if (last == 1) labels = range.column(0);
}

std::vector<double> Series::in_order_of(const Names &names) const {
    const std::vector<double> given = values.numbers();
    const std::vector<size_t> order = names.match(values, labels);
    std::vector<double> ordered(given.size());
    for (size_t i = 0; i < given.size(); i++) ordered[order[i]] = given[i];
    return ordered;
}

std::vector<double> read_weights(const Range &range, const Names &assets) {
    Series list(is_portfolio_table(range) ? range.first(range.rows(), 2).trimmed() : range);
    // One name and its weight, which would pass for a heading and a number.
    if (range.size() == 2 && range[0].is_text() && assets.has(range[0])) {
        list.labels = range.first(1, 1);
    }
    if (!list.labels || !assets.named()) return list.in_order_of(assets);
    const std::vector<size_t> order = assets.find(*list.labels);
    std::vector<double> weights(assets.size());
    for (size_t i = 0; i < order.size(); i++) weights[order[i]] = list.values[i].number();
    return weights;
}

Symmetric::Symmetric(const Range &range) : values(range) {
    const bool numeric = has_numeric_labels(range);
    const size_t above = numeric || has_labels_above(range) ? 1 : 0;
    const size_t left = numeric || has_labels_above(range.transposed()) ? 1 : 0;
    values = range.skip(above, left);
    if (values.rows() != values.columns()) {
        range.refuse("the matrix must be square, but from " + values[0].address() + " on it has " +
                     shape(values));
    }
    if (left == 1) labels = range.column(0).skip(above, 0);
    if (above == 1) labels = range.row(0).skip(0, left);
    for (size_t i = 1; above + left == 2 && i < range.rows(); i++) {
        if (range.at(i, 0).key() != range.at(0, i).key()) {
            range.at(i, 0).refuse("it must be the same as " + range.at(0, i).address());
        }
    }
}

std::vector<double> Symmetric::in_order_of(const Names &names) const {
    const std::vector<size_t> order = names.match(values, labels);
    const size_t n = order.size();
    const bool lower = is_empty_above_diagonal(values);
    const bool upper = !lower && is_empty_above_diagonal(values.transposed());
    std::vector<double> matrix(n * n);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const bool mirrored = (lower && j > i) || (upper && j < i);
            matrix[order[i] * n + order[j]] =
                (mirrored ? values.at(j, i) : values.at(i, j)).number();
        }
    }
    return matrix;
}

Loadings::Loadings(const Range &range, size_t factors) : values(range) {
    if (range.columns() != factors && range.columns() != factors + 1) {
        range.refuse("there are " + std::to_string(range.columns()) +
                     " columns, but the covariance has " + std::to_string(factors) + " factors");
    }
    const size_t left = range.columns() - factors;
    const size_t above = has_labels_above(range) ? 1 : 0;
    values = range.skip(above, left);
    if (left == 1) asset_labels = range.column(0).skip(above, 0);
    if (above == 1) factor_labels = range.row(0).skip(0, left);
}

std::vector<double> Loadings::in_order_of(const Names &assets, const Names &factors) const {
    const std::vector<size_t> rows = assets.match(values, asset_labels);
    const std::vector<size_t> columns = factors.match(values.transposed(), factor_labels);
    std::vector<double> matrix(values.size());
    for (size_t i = 0; i < rows.size(); i++) {
        for (size_t j = 0; j < columns.size(); j++) {
            matrix[rows[i] * columns.size() + columns[j]] = values.at(i, j).number();
        }
    }
    return matrix;
}

} // namespace addin
