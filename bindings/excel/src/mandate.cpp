#include "mandate.hpp"

#include <limits>

namespace addin {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// The columns of a table by their headings, and which of them were asked for.
class Columns {
public:
    explicit Columns(const Range &table) : table_(table) {
        for (size_t i = 0; i < table.columns(); i++) {
            if (table.column(i).all(&Cell::is_empty)) continue;
            const Cell heading = table.at(0, i);
            if (!heading.is_text()) heading.refuse("each column needs a heading");
            const auto [entry, fresh] = columns_.emplace(heading.key(), Column{i, false});
            if (!fresh) heading.refuse("so is " + table.at(0, entry->second.index).address());
        }
    }

    std::optional<Range> take(const std::string &heading) {
        const auto entry = columns_.find(heading);
        if (entry == columns_.end()) return std::nullopt;
        entry->second.taken = true;
        return table_.column(entry->second.index).skip(1, 0);
    }

    // A misspelt heading must not drop a constraint in silence.
    void refuse_others(const std::string &reason) const {
        for (const auto &[heading, column] : columns_) {
            if (!column.taken) table_.at(0, column.index).refuse(reason);
        }
    }

private:
    struct Column {
        size_t index;
        bool taken;
    };
    Range table_;
    std::map<std::string, Column> columns_;
};

std::vector<std::string> asset_headings() {
    return {"required", "excluded", "holding", "benchmark", "buy_cost", "sell_cost", "start"};
}

// Whether the first column holds names and nothing else. `limited` is the limits' own first column.
bool is_only_names(const Range &table, const std::optional<Range> &limited) {
    if (table.columns() < 2) return false;
    if (table[0].is_empty()) return true;
    if (!table[0].is_text()) return false;
    std::vector<std::string> uses = asset_headings();
    for (size_t i = 0; limited && i < limited->size(); i++) {
        if ((*limited)[i].is_text()) uses.push_back((*limited)[i].key());
    }
    const Range cells = table.column(0).skip(1, 0);
    const size_t names = cells.count(&Cell::is_text) + cells.count(&Cell::is_whole);
    return std::count(uses.begin(), uses.end(), table[0].key()) == 0 &&
           (2 * names > cells.size() || cells.size() == 0);
}

// The assets argument. If it names its assets, it may leave some out.
class AssetTable {
public:
    AssetTable(const Range &table, const Names &assets, bool only_names)
        : assets_(assets), body_(table.skip(1, 0)), columns_(table.skip(0, only_names ? 1 : 0)) {
        if (body_.size() == 0) return;
        // A limit may use the names themselves as its groups.
        if (only_names || (body_[0].is_text() && assets.has(body_[0]))) labels_ = body_.column(0);
        const bool by_name = labels_ && assets.named();
        order_ = by_name ? assets.find(*labels_) : assets.match(body_, labels_);
    }

    Columns &columns() { return columns_; }

    // A limit on a column would miss an asset that the table leaves out.
    void require_every_asset() const {
        if (order_.size() < assets_.size()) static_cast<void>(assets_.match(body_, labels_));
    }

    [[nodiscard]] std::vector<double> numbers(const std::optional<Range> &column) const {
        std::vector<double> values(assets_.size());
        for (size_t i = 0; column && i < order_.size(); i++)
            values[order_[i]] = (*column)[i].number();
        return values;
    }

    // The assets whose cell is not empty and passes the test.
    template <class Test>
    [[nodiscard]] std::vector<size_t> members(const Range &column, Test test) const {
        std::vector<size_t> found;
        for (size_t i = 0; i < order_.size(); i++) {
            if (!column[i].is_empty() && test(column[i])) found.push_back(order_[i]);
        }
        return found;
    }

private:
    const Names &assets_;
    Range body_;
    Columns columns_;
    std::optional<Range> labels_;
    std::vector<size_t> order_;
};

void set_asset_columns(const Problem &problem, AssetTable &table) {
    const auto is_set = [](const Cell &cell) { return cell.flag(); };
    for (const auto &[heading, setter] :
         {std::pair{"required", &tbf_problem_require}, {"excluded", &tbf_problem_exclude}}) {
        if (const auto column = table.columns().take(heading)) {
            problem.set(setter, table.members(*column, is_set));
        }
    }
    for (const auto &[heading, setter] : {std::pair{"holding", &tbf_problem_set_holdings},
                                          {"benchmark", &tbf_problem_set_benchmark},
                                          {"start", &tbf_problem_set_start}}) {
        const auto column = table.columns().take(heading);
        if (column && column->size() > 0) problem.set(setter, table.numbers(column));
    }
    const auto buy = table.columns().take("buy_cost");
    const auto sell = table.columns().take("sell_cost");
    if ((buy && buy->size() > 0) || (sell && sell->size() > 0)) {
        problem.call(tbf_problem_set_trading_costs, table.numbers(buy).data(),
                     table.numbers(sell).data(), problem.assets().size());
    }
}

// One row of the limits argument. A cell that is empty sets no limit.
struct Limit {
    std::optional<Cell> column, group, min, max, min_held, max_held;
};

std::vector<Limit> read_limits(const Range &table) {
    Columns columns(table);
    std::vector<Limit> limits(table.skip(1, 0).rows());
    for (const auto &[heading, field] : {std::pair{"column", &Limit::column},
                                         {"group", &Limit::group},
                                         {"min", &Limit::min},
                                         {"max", &Limit::max},
                                         {"min_held", &Limit::min_held},
                                         {"max_held", &Limit::max_held}}) {
        const auto cells = columns.take(heading);
        for (size_t i = 0; cells && i < limits.size(); i++) {
            if (!(*cells)[i].is_empty()) limits[i].*field = (*cells)[i];
        }
    }
    columns.refuse_others("a heading must be column, group, min, max, min_held or max_held");
    return limits;
}

void add_limit(const Problem &problem, AssetTable &table, const Limit &limit) {
    const auto cells = table.columns().take(limit.column->key());
    if (!cells) limit.column->refuse("the assets table has no such column");
    table.require_every_asset();
    const double min = limit.min ? limit.min->number() : -infinity;
    const double max = limit.max ? limit.max->number() : infinity;
    const size_t min_held = limit.min_held ? limit.min_held->count() : 0;
    const size_t max_held = limit.max_held ? limit.max_held->count() : SIZE_MAX;
    std::string name = limit.column->name();

    std::vector<size_t> members;
    std::vector<double> coefficients;
    if (limit.group) {
        const std::string group = limit.group->key();
        members = table.members(*cells, [&](const Cell &cell) { return cell.key() == group; });
        if (members.empty()) limit.group->refuse("no asset has that " + name);
        name += " " + limit.group->name();
    } else if (limit.min_held || limit.max_held) {
        limit.column->refuse("min_held and max_held need a group in this row");
    } else {
        coefficients = table.numbers(cells);
    }
    try {
        if (limit.group) {
            problem.call(tbf_problem_add_group, members.data(), members.size(), min, max, min_held,
                         max_held);
        } else {
            problem.call(tbf_problem_add_linear, coefficients.data(), coefficients.size(), min,
                         max);
        }
        problem.call(tbf_problem_name_constraint, name.c_str());
    } catch (const Failure &failure) {
        limit.column->refuse(failure.what());
    }
}

std::vector<double> for_each_asset(const Argument &given, double otherwise, const Names &assets) {
    // A list of which only the first cell is filled is not one number for all.
    if (given.as_selected().size() > 1) return Series(given.range()).in_order_of(assets);
    std::vector<double> same(assets.size(), given.given() ? given.cell().number() : otherwise);
    return same;
}

} // namespace

void set_cardinality(const Problem &problem, const Argument &held) {
    if (!held.given()) return;
    const Range counts = held.as_selected();
    if (counts.size() > 2) held.refuse("give one count, or the least and the most");
    const size_t least = counts[0].count();
    const size_t most = counts[counts.size() - 1].count();
    problem.call(tbf_problem_set_cardinality, least, most);
}

void set_bounds(const Problem &problem, const Argument &min_weight, const Argument &max_weight) {
    if (!min_weight.given() && !max_weight.given()) return;
    const std::vector<double> least = for_each_asset(min_weight, 0, problem.assets());
    const std::vector<double> most = for_each_asset(max_weight, 1, problem.assets());
    problem.call(tbf_problem_set_asset_bounds, least.data(), most.data(), least.size());
}

void set_tables(const Problem &problem, const Argument &assets, const Argument &limits) {
    const Range rows = limits.optional_range();
    const std::vector<Limit> read = read_limits(rows);
    const Range given = assets.optional_range();
    AssetTable table(given, problem.assets(), is_only_names(given, Columns(rows).take("column")));
    set_asset_columns(problem, table);
    for (size_t i = 0; i < read.size(); i++) {
        if (rows.row(i + 1).all(&Cell::is_empty)) continue;
        if (!read[i].column) {
            rows.refuse("the row of " + rows.at(i + 1, 0).address() + " names no column");
        }
        add_limit(problem, table, read[i]);
    }
    table.columns().refuse_others("no limit uses this column, and it is not " +
                                  listed(asset_headings()));
}

} // namespace addin
