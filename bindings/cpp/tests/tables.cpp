// The explanation of a portfolio, its orders, and the tables that hold them.
#include "support.hpp"

#include <cmath>

using tabufolio::Table;

static Vector numbers(const Table &table, const std::string &column) {
    Vector found(table.rows());
    for (std::size_t row = 0; row < found.size(); ++row) found[row] = table.number(row, column);
    return found;
}

static std::size_t row_of(const Table &table, const std::string &kind) {
    std::size_t row = 0;
    while (table.text(row, "kind") != kind) ++row;
    return row;
}

TEST_CASE("a table outlives its problem, and names what cannot be read") {
    const Table table = four_assets().explain_assets({0.5, 0, 0, 0.5});
    check_close(numbers(table, "asset"), {0, 3});
    check_close(numbers(table, "risk_share"), {0.2, 0.8});

    const auto columns = table.columns();
    REQUIRE(columns.size() >= 2);
    CHECK((columns[0].name == "name" && columns[0].is_text));
    CHECK((columns[1].name == "asset" && !columns[1].is_text));
    CHECK_REFUSED(table.number(2, "risk"), "no row 2");
    CHECK_REFUSED(table.number(0, "beta"), "unknown column \"beta\"");
    CHECK_REFUSED(table.number(0, "name"), "holds text");
    CHECK_REFUSED(table.text(0, "risk"), "holds numbers");
    CHECK_REFUSED(four_assets().explain_assets({1}), "weights has 1 entries");
}

TEST_CASE("risk is split between the factors") {
    CHECK_REFUSED(four_assets().explain_factors({1, 0, 0, 0}), "no factors");
    Problem problem(2);
    problem.set_returns({0.1, 0.2});
    problem.set_factor_model({1, 3}, {0.5}, {1, 1});
    const Table table = problem.explain_factors({0.5, 0.5});
    check_close(numbers(table, "risk_share"), {0.8, 0.2});
    CHECK(table.number(0, "exposure") == Approx(2));
    CHECK(table.text(1, "name") == "specific");
    CHECK(std::isnan(table.number(1, "factor")));
}

TEST_CASE("a constraint has its value, slack and shadow price") {
    Problem problem = four_assets();
    problem.add_group({3}, 0, 0.4);
    problem.set_gross_limit(1.5);
    const Vector weights = {0, 0, 0.6, 0.4};
    const Table table = problem.explain_constraints(weights, "lambda", 0);
    CHECK(table.number(row_of(table, "gross"), "slack") == Approx(0.5));
    const std::size_t group = row_of(table, "group_weight");
    CHECK(table.number(group, "value") == Approx(0.4));
    // A higher cap would move weight from a return of 0.08 to one of 0.12.
    CHECK(table.number(group, "shadow_price") == Approx(-0.04));
    CHECK_REFUSED(problem.explain_constraints(weights, "fame", 0), "fame");
    CHECK_REFUSED(problem.explain_constraints(weights, "lambda", 2), "2");
}

TEST_CASE("weights become orders") {
    Problem problem = four_assets();
    CHECK_REFUSED(problem.orders({1, 0, 0, 0}), "account");
    problem.set_asset_names({"AA", "BB", "CC", "DD"});
    problem.set_account({10, 20, 50, 30}, {0, 40, 0, 0}, {1, 1, 1, 10}, 200);
    problem.set_fixed_costs({0, 0.002, 0, 0.003});

    const auto [table, cash_left] = problem.orders({0, 0, 0, 0.9});
    check_close(numbers(table, "shares"), {40, 30});
    check_close(numbers(table, "cost"), {2, 3});
    CHECK(table.text(0, "side") + table.text(0, "name") == "sellBB");
    CHECK(table.text(1, "side") + table.text(1, "name") == "buyDD");
    CHECK(cash_left == Approx(200 + 800 - 900 - 5));
    CHECK_REFUSED(problem.orders({0, 0, 0, 0.75}), "whole lots");
}
