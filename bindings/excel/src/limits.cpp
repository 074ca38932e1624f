#include "limits.hpp"

#include <limits>

namespace addin {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

Range column_named(AssetTable &table, const Cell &heading) {
    const auto cells = table.columns().take(heading.key());
    if (!cells) heading.refuse("the assets table has no such column");
    return *cells;
}

void add_group_or_linear(const Problem &problem, AssetTable &table, const Limit &limit) {
    const Range cells = column_named(table, *limit.column);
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
        members = table.members(cells, [&](const Cell &cell) { return cell.key() == group; });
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

// The row's column holds the weights to track. With none, the limit is on total risk.
void add_risk_limit(const Problem &problem, AssetTable &table, const Limit &limit) {
    for (const auto &other : {limit.group, limit.min, limit.max, limit.min_held, limit.max_held}) {
        if (other) other->refuse("a row with a max_volatility takes only a column besides");
    }
    std::optional<Range> weights;
    if (limit.column) weights = column_named(table, *limit.column);
    const std::vector<double> benchmark = table.numbers(weights);
    const double volatility = limit.max_volatility->number();
    try {
        problem.call(tbf_problem_add_risk_limit, benchmark.data(), benchmark.size(), volatility);
    } catch (const Failure &failure) {
        limit.max_volatility->refuse(failure.what());
    }
}

} // namespace

std::vector<Limit> read_limits(const Range &table) {
    Columns columns(table);
    std::vector<Limit> rows(table.skip(1, 0).rows());
    std::vector<std::string> headings;
    for (const auto &[heading, field] : {std::pair{"column", &Limit::column},
                                         {"group", &Limit::group},
                                         {"min", &Limit::min},
                                         {"max", &Limit::max},
                                         {"min_held", &Limit::min_held},
                                         {"max_held", &Limit::max_held},
                                         {"max_volatility", &Limit::max_volatility}}) {
        headings.emplace_back(heading);
        const auto cells = columns.take(heading);
        for (size_t i = 0; cells && i < rows.size(); i++) {
            if (!(*cells)[i].is_empty()) rows[i].*field = (*cells)[i];
        }
    }
    columns.refuse_others("a heading must be " + listed(headings));

    std::vector<Limit> limits;
    for (size_t i = 0; i < rows.size(); i++) {
        if (table.row(i + 1).all(&Cell::is_empty)) continue;
        if (!rows[i].column && !rows[i].max_volatility) {
            table.refuse("the row of " + table.at(i + 1, 0).address() + " names no column");
        }
        limits.push_back(rows[i]);
    }
    return limits;
}

AssetTable::Uses uses_of(const std::vector<Limit> &limits) {
    AssetTable::Uses uses;
    for (const Limit &limit : limits) {
        if (!limit.column) continue;
        (limit.max_volatility ? uses.benchmarks : uses.limited).insert(limit.column->key());
    }
    return uses;
}

void add_limit(const Problem &problem, AssetTable &table, const Limit &limit) {
    (limit.max_volatility ? add_risk_limit : add_group_or_linear)(problem, table, limit);
}

} // namespace addin
