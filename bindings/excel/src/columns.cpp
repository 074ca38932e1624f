#include "columns.hpp"

#include "vocabulary.hpp"

namespace addin {
namespace {

// Text or numeric codes, none of them twice. The sizes and costs of a rule are not.
bool are_codes(const Range &cells) {
    std::set<std::string> seen;
    for (size_t i = 0; i < cells.size(); i++) {
        const bool code = cells[i].is_text() || (cells[i].is_whole() && cells[i].count() > 0);
        if (!code || !seen.insert(cells[i].key()).second) return false;
    }
    return true;
}

bool begins_with_names(const Range &table, const AssetTable::Uses &uses) {
    if (table.columns() < 2) return false;
    if (table[0].is_empty()) return true;
    if (!table[0].is_text()) return false;
    const std::string heading = table[0].key();
    const Range cells = table.column(0).skip(1, 0);
    if (is_among(position_headings, heading) || uses.limited.count(heading) > 0 ||
        uses.benchmarks.count(heading) > 0) {
        return false;
    }
    // Workbooks have names under such headings as "lot" and "shares".
    if (is_among(asset_rules, heading)) return are_codes(cells);
    if (is_among(account_headings, heading) && uses.account) return cells.mostly(&Cell::is_label);
    const size_t names = cells.count(&Cell::is_text) + cells.count(&Cell::is_whole);
    return 2 * names > cells.size() || cells.size() == 0;
}

} // namespace

Columns::Columns(const Range &table) : table_(table) {
    for (size_t i = 0; i < table.columns(); i++) {
        if (table.column(i).all(&Cell::is_empty)) continue;
        const Cell heading = table.at(0, i);
        if (!heading.is_text()) heading.refuse("each column needs a heading");
        const auto [entry, fresh] = columns_.emplace(heading.key(), Column{i, false});
        if (!fresh) heading.refuse("so is " + table.at(0, entry->second.index).address());
    }
}

std::optional<Range> Columns::take(const std::string &heading) {
    const auto entry = columns_.find(heading);
    if (entry == columns_.end()) return std::nullopt;
    entry->second.taken = true;
    return table_.column(entry->second.index).skip(1, 0);
}

void Columns::refuse_others(const std::string &reason) const {
    for (const auto &[heading, column] : columns_) {
        if (!column.taken) table_.at(0, column.index).refuse(reason);
    }
}

AssetTable::AssetTable(const Range &table, const Names &assets, Uses uses)
    : assets_(assets), uses_(std::move(uses)), only_names_(begins_with_names(table, uses_)),
      body_(table.skip(1, 0)), columns_(table.skip(0, only_names_ ? 1 : 0)) {
    if (body_.size() == 0) return;
    // A limit may use the names themselves as its groups.
    if (only_names_ || (body_[0].is_text() && assets.has(body_[0]))) labels_ = body_.column(0);
    const bool by_name = labels_ && assets.named();
    order_ = by_name ? assets.find(*labels_) : assets.match(body_, labels_);
}

std::optional<Range> AssetTable::take_rule(const std::string &heading) {
    if (uses_.limited.count(heading) > 0) return std::nullopt;
    const auto column = columns_.take(heading);
    return column && column->size() > 0 ? column : std::nullopt;
}

void AssetTable::refuse_unused_columns() const {
    columns_.refuse_others("no limit uses this column, and it is not " +
                           listed(joined(position_headings, asset_rules, account_headings)));
}

void AssetTable::require_every_asset() const {
    if (order_.size() < assets_.size()) static_cast<void>(assets_.match(body_, labels_));
}

std::vector<double> AssetTable::numbers(const std::optional<Range> &column) const {
    std::vector<double> values(assets_.size());
    for (size_t i = 0; column && i < order_.size(); i++) values[order_[i]] = (*column)[i].number();
    return values;
}

std::vector<double> AssetTable::numbers_over(std::vector<double> common,
                                             const std::optional<Range> &column) const {
    for (size_t i = 0; column && i < order_.size(); i++) {
        if (!(*column)[i].is_empty()) common[order_[i]] = (*column)[i].number();
    }
    return common;
}

} // namespace addin
