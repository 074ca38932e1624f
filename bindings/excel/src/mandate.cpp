#include "mandate.hpp"

#include "account.hpp"
#include "limits.hpp"
#include "rules.hpp"

namespace addin {
namespace {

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

std::vector<double> for_each_asset(const Argument &given, double otherwise, const Names &assets) {
    // A list of which only the first cell is filled is not one number for all.
    if (given.selected_cells() > 1) return Series(given.range()).in_order_of(assets);
    std::vector<double> same(assets.size(), given.given() ? given.cell().number() : otherwise);
    return same;
}

// One number for an exact count, or two for the least and the most.
void set_cardinality(const Problem &problem, const Argument &held) {
    if (!held.given()) return;
    if (held.selected_cells() > 2) held.refuse("give one count, or the least and the most");
    const Range counts = held.as_selected();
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

} // namespace

void set_mandate(const Problem &problem, const Call &call, const Options &options) {
    set_cardinality(problem, call["held"]);
    set_bounds(problem, call["min_weight"], call["max_weight"]);

    const std::vector<Limit> limits = read_limits(call["limits"].optional_range());
    AssetTable::Uses uses = uses_of(limits);
    uses.account = has_account(options);
    AssetTable table(call["assets"].optional_range(), problem.assets(), std::move(uses));
    set_asset_columns(problem, table);
    set_rules(problem, table, options);
    set_account(problem, table, call, options);
    for (const Limit &limit : limits) add_limit(problem, table, limit);
    table.refuse_unused_columns();
}

} // namespace addin
