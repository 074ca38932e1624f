// Shorts, cash and the rules of trading reach their C functions with the right arguments.
#include "support.hpp"

#include <cmath>

static const Vector none = {0, 0, 0, 0};

TEST_CASE("each rule on exposure moves the greatest return to its closed form") {
    Problem problem = four_assets();
    problem.set_bounds(0, 2);
    problem.set_short_bounds(none, {0.3, 0.2, 0, 0});
    Vector expected = {-0.3, -0.2, 0, 1.5};
    SUBCASE("short caps") {}
    SUBCASE("a short buy-in") {
        problem.set_short_bounds({0.25, 0.2, 0, 0}, {0.3, 0.2, 0, 0});
        problem.set_gross_limit(1.4);
        expected = {0, -0.2, 0, 1.2};
    }
    SUBCASE("a budget of 0") {
        problem.set_budget(-1, 0);
        expected = {-0.3, -0.2, 0, 0.5};
    }
    SUBCASE("a return on cash") {
        problem.set_budget(0.25, 1);
        problem.set_cash_return(0.2);
        expected = {-0.3, -0.2, 0, 0.75};
    }
    SUBCASE("the size of a side") {
        problem.set_side("long", 0, 1.4);
        expected = {-0.3, -0.1, 0, 1.4};
    }
    SUBCASE("the count of a side") {
        problem.set_side("short", 0, HUGE_VAL, 0, 1);
        expected = {-0.3, 0, 0, 1.3};
    }
    SUBCASE("borrow costs") {
        problem.set_borrow_costs({0.11, 0.01, 0, 0});
        expected = {0, -0.2, 0, 1.2};
    }
    SUBCASE("concentration") {
        problem.set_concentration_limit(0.3, 1.2);
        expected = {-0.3, -0.2, 0.3, 1.2};
    }
    check_close(problem.solve(0)[0].weights(), expected);
}

TEST_CASE("each rule on trades moves the greatest return to its closed form") {
    Problem problem = four_assets();
    problem.set_holdings({0.5, 0.3, 0.2, 0});
    Vector expected;
    SUBCASE("the number of trades") {
        problem.set_trade_count_limit(2);
        expected = {0, 0.3, 0.2, 0.5};
    }
    SUBCASE("a minimum trade") {
        problem.set_turnover_limit(0.4);
        problem.set_min_trades({0.3, 0, 0, 0});
        expected = {0.5, 0.1, 0.2, 0.2};
    }
    SUBCASE("fixed costs") {
        problem.set_fixed_costs({0.01, 0.01, 0.01, 0});
        expected = {0, 0, 0.2, 0.8};
    }
    SUBCASE("impact, to the power of 2") {
        // The last unit sold gains 0.12 - 0.02, and costs 2 * 0.2 * 0.25.
        problem.set_market_impact({0.2, 0, 0, 0}, 2);
        expected = {0.25, 0, 0, 0.75};
    }
    SUBCASE("impact, to the default power of 1.5") {
        // It costs 1.5 * 0.2 * sqrt(1 / 9).
        problem.set_market_impact({0.2, 0, 0, 0});
        expected = {0.5 - 1. / 9, 0, 0, 0.5 + 1. / 9};
    }
    SUBCASE("lots") {
        problem.set_lots({0, 0, 0, 0.3});
        expected = {0, 0, 0.1, 0.9};
    }
    // Impact is solved to 1e-5 of the objective, which is flat at the best weights.
    const Vector found = problem.solve(0)[0].weights();
    for (std::size_t i = 0; i < found.size(); ++i) CHECK(std::abs(found[i] - expected[i]) < 5e-3);
}

TEST_CASE("a risk limit is measured against its own benchmark") {
    Problem problem = four_assets();
    problem.exclude({0, 1});
    // Moving t from the third asset to the fourth has a volatility of t * sqrt(0.08).
    problem.add_risk_limit({0, 0, 1, 0}, 0.25 * std::sqrt(0.08));
    check_close(problem.solve(0)[0].weights(), {0, 0, 0.75, 0.25});
}

TEST_CASE("the information ratio counts from the benchmark's return and the hurdle") {
    Problem problem = four_assets();
    CHECK_REFUSED(problem.solve_max_information_ratio(), "benchmark");
    problem.set_benchmark({1, 0, 0, 0});
    problem.set_cardinality(1, 1);
    const double tracking_error = std::sqrt(0.01 + 0.04);
    const auto ratio = [](const tabufolio::Result &result) {
        return -result[0].value("objective");
    };
    CHECK(ratio(problem.solve_max_information_ratio()) == Approx(0.1 / tracking_error));
    CHECK(ratio(problem.solve_max_information_ratio(0.04)) == Approx(0.06 / tracking_error));
}

TEST_CASE("a bad rule is refused by name") {
    Problem problem = four_assets();
    CHECK_REFUSED(problem.set_short_bounds(none, {0.1}), "max_size has 1 entries");
    CHECK_REFUSED(problem.set_short_bounds({0.1}, none), "min_size has 1 entries");
    CHECK_REFUSED(problem.set_side("both", 0, 1), "both");
    CHECK_REFUSED(problem.set_budget(1, 0), "budget");
    CHECK_REFUSED(problem.set_market_impact(none, 3), "exponent");
    CHECK_REFUSED(problem.set_account({1}, none, none, 1), "prices has 1 entries");
    CHECK_REFUSED(problem.set_account(none, {1}, none, 1), "shares has 1 entries");
    CHECK_REFUSED(problem.set_account(none, none, {1}, 1), "lot_sizes has 1 entries");
}
