#include "tables.hpp"

#include <cmath>

namespace addin {
namespace {

void check(tbf_status status) {
    if (status == TBF_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status != TBF_OK) throw Failure(tbf_status_name(status));
}

size_t rows_of(const Table &table) {
    size_t rows = 0, columns = 0;
    check(tbf_table_size(table.get(), &rows, &columns));
    return rows;
}

// The library's columns to show. Formulas find them by position, so each layout is fixed.
struct Layout {
    const char *subject; // the heading over the names, which come first
    std::vector<const char *> texts, numbers;
};

Answer spill(const Table &table, const Layout &layout, size_t spare_rows = 0) {
    const size_t rows = rows_of(table);
    auto shown = std::make_unique<Spill>(1 + rows + spare_rows,
                                         1 + layout.texts.size() + layout.numbers.size());
    size_t column = 0;
    const auto copy_texts = [&](const char *heading, const char *name) {
        shown->set(0, column, heading);
        for (size_t row = 0; row < rows; row++) {
            const char *text = "";
            check(tbf_table_text(table.get(), row, name, &text));
            shown->set(1 + row, column, text);
        }
        column++;
    };
    copy_texts(layout.subject, "name");
    for (const char *name : layout.texts) copy_texts(name, name);
    for (const char *name : layout.numbers) {
        shown->set(0, column, name);
        for (size_t row = 0; row < rows; row++) {
            double number = 0;
            check(tbf_table_number(table.get(), row, name, &number));
            // No limit is an empty cell, as it is in the limits argument.
            if (!std::isinf(number)) shown->set(1 + row, column, number);
        }
        column++;
    }
    return shown;
}

} // namespace

Answer asset_risk_table(const Problem &problem, const std::vector<double> &weights) {
    return spill(problem.tabulate(tbf_explain_assets, weights),
                 {"asset", {}, {"weight", "active_weight", "marginal_risk", "risk", "risk_share"}});
}

Answer factor_risk_table(const Problem &problem, const std::vector<double> &weights,
                         const Names &factors) {
    Answer shown = spill(problem.tabulate(tbf_explain_factors, weights),
                         {"factor", {}, {"exposure", "risk", "risk_share"}});
    for (size_t i = 0; i < factors.size(); i++) shown->set(1 + i, 0, factors[i]);
    return shown;
}

Answer constraint_table(const Problem &problem, const std::vector<double> &weights,
                        const std::string &goal, double level) {
    return spill(problem.tabulate(tbf_explain_constraints, weights, goal.c_str(), level),
                 {"constraint", {"kind"}, {"value", "lower", "upper", "slack", "shadow_price"}});
}

Answer order_table(const Table &orders, double cash_left) {
    const Layout layout{"asset", {"side"}, {"shares", "price", "value", "cost", "cash"}};
    Answer shown = spill(orders, layout, 1);
    const size_t last_row = 1 + rows_of(orders);
    shown->set(last_row, 0, "cash left");
    shown->set(last_row, layout.texts.size() + layout.numbers.size(), cash_left);
    return shown;
}

} // namespace addin
