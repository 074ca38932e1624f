// Each member reaches its C function with the right arguments.
#include "support.hpp"

#include <cmath>
#include <string_view>

static Vector least_variance(Problem &problem) { return problem.solve(1)[0].weights(); }

TEST_CASE("the library describes itself") {
    CHECK(tabufolio::abi_version() == TBF_ABI_VERSION);
    CHECK(std::string(tabufolio::version()) == tbf_version());
    CHECK(std::string(tabufolio::status_name(Status::Busy)) == "TBF_BUSY");
}

TEST_CASE("each constraint moves the least variance to its closed form") {
    Problem problem = four_assets();
    Vector expected;
    SUBCASE("cardinality") {
        problem.set_cardinality(1, 2);
        expected = {2. / 3, 1. / 3, 0, 0};
    }
    SUBCASE("bounds") {
        problem.set_bounds(0.15, 0.4);
        expected = {0.4, 0.3, 0.15, 0.15};
    }
    SUBCASE("asset bounds") {
        problem.set_asset_bounds({0, 0, 0, 0.2}, {1, 1, 0, 1});
        expected = {1.6 / 3, 0.8 / 3, 0, 0.2};
    }
    SUBCASE("required and excluded") {
        problem.set_cardinality(2, 2);
        problem.set_bounds(0.01, 1);
        problem.require({3});
        problem.exclude({0});
        expected = {0, 2. / 3, 0, 1. / 3};
    }
    SUBCASE("group weight") {
        problem.add_group({2, 3}, 0.4, 1);
        expected = {0.4, 0.2, 0.2, 0.2};
    }
    SUBCASE("group count") {
        problem.add_group({0, 1}, 0, 1, 0, 1);
        expected = {2. / 3, 0, 1. / 6, 1. / 6};
    }
    SUBCASE("linear") {
        problem.add_linear({2, 0, 0, 0}, -HUGE_VAL, 0.4);
        expected = {0.2, 0.4, 0.2, 0.2};
    }
    SUBCASE("benchmark") {
        expected = {0.1, 0.2, 0.3, 0.4};
        problem.set_benchmark(expected);
    }
    SUBCASE("turnover") {
        problem.set_holdings({1, 0, 0, 0});
        problem.set_turnover_limit(0.4);
        expected = {0.8, 0.1, 0.05, 0.05};
    }
    check_close(least_variance(problem), expected);
    problem.clear("constraints");
    check_close(least_variance(problem), {0.5, 0.25, 0.125, 0.125});
}

TEST_CASE("buying and selling costs are told apart") {
    Problem problem = four_assets();
    problem.set_holdings({1, 0, 0, 0});
    problem.set_trading_costs({0.5, 0, 0, 0.001}, {0.002, 0, 0, 0.5});
    CHECK(problem.solve(0)[0].value("cost") == Approx(0.003));
}

TEST_CASE("each goal is solved") {
    Problem problem = four_assets();
    const auto frontier = problem.solve_frontier({0, 1});
    REQUIRE(frontier.size() == 2);
    CHECK(frontier.stop_reason() == tabufolio::StopReason::Completed);
    CHECK(frontier[0].value("return") == Approx(0.12));
    CHECK(frontier[1].outcome() == tabufolio::Outcome::Optimal);
    CHECK(problem.solve_target_return({0.1})[0].value("return") == Approx(0.1));
    CHECK(problem.solve_target_risk({0.1})[0].value("volatility") == Approx(0.1));
    check_close(problem.solve_max_sharpe(0.01)[0].weights(),
                {1 / 7.5, 2 / 7.5, 1.75 / 7.5, 2.75 / 7.5});

    Vector returns;
    for (const auto &point : problem.solve_unconstrained_frontier(3)) {
        returns.push_back(point.value("return"));
    }
    check_close(returns, {0.0475, 0.08375, 0.12});
}

TEST_CASE("market data is estimated, repaired and read back") {
    Problem problem(2);
    problem.estimate_from_prices({100, 10, 110, 10, 143, 12});
    check_close(problem.returns(), {0.2, 0.1});
    CHECK(problem.estimate_value("periods") == 2);
    problem.estimate_from_returns({0.1, 0.3, 0.3, -0.1});
    check_close(problem.covariance(), {0.02, -0.04, -0.04, 0.08});
    problem.set_factor_model({1, 2}, {0.5}, {0.1, 0.2});
    check_close(problem.covariance(), {0.6, 1, 1, 2.2});
    problem.set_factor_model({}, {}, {0.1, 0.2});
    check_close(problem.covariance(), {0.1, 0, 0, 0.2});
    CHECK(problem.set_repaired_covariance({1, 1.5, 1.5, 1}) == Approx(std::sqrt(0.5 / 6.5)));
}

TEST_CASE("the error of a frontier is measured") {
    CHECK(tabufolio::frontier_error("risk", "variance", {2}, {2.5}, {1, 3}, {1, 3}) == Approx(25));
    CHECK_REFUSED(tabufolio::frontier_error("mode", "variance", {2}, {2}, {1, 3}, {1, 3}), "mode");
    CHECK_REFUSED(tabufolio::frontier_error("mean", "variance", {2}, {}, {1}, {1}), "variances");
}

TEST_CASE("options take each type") {
    Problem problem = four_assets();
    problem.set_option("seed", ~std::uint64_t{0});
    problem.set_option("check_definiteness", false);
    problem.set_option("method", "exact");
    problem.set_option("method", std::string_view("hybrid"));
    CHECK_REFUSED(problem.set_option("threads", -1), "threads is -1");
    CHECK_REFUSED(problem.set_option("gap", 1.5F), "gap is 1.5");
    CHECK_REFUSED(problem.set_option("method", std::string("guess")), "guess");
    CHECK_REFUSED(problem.set_option(std::string("seed\0!", 6), 1), "NUL");
    CHECK_REFUSED(problem.set_start({1, 0, 0, HUGE_VAL}), "starting weight");
}

TEST_CASE("an error carries the status and the message") {
    Problem problem = four_assets();
    CHECK_REFUSED(Problem{0}, "not 0");
    CHECK_REFUSED(Problem(1000000).covariance(), "at most 20000");
    problem.set_asset_names({"AA", "BB", "CC", "DD"});
    CHECK_REFUSED(problem.set_returns({0, 0, std::nan(""), 0}), "CC");
    problem.set_asset_names(std::vector<std::string_view>{"a", "b", "c", "last"});
    CHECK_REFUSED(problem.add_group({3, 3}, 0, 1), "last");
    CHECK_REFUSED(problem.solve(1)[1], "no point 1");
    CHECK_REFUSED(problem.solve(1)[0].value("beta"), "beta");

    const auto unreachable = problem.solve_target_return({0.5})[0];
    CHECK(!unreachable.has_portfolio());
    REQUIRE(!unreachable.message().empty());
    check_fails(Status::NoSolution, unreachable.message(), [&] { unreachable.weights(); });
    check_fails(Status::NoSolution, unreachable.message(), [&] { unreachable.value("return"); });

    problem.set_bounds(0, 0.3);
    problem.add_group({0}, 0.5, 1);
    problem.name_constraint("energy");
    check_fails(Status::Infeasible, "energy", [&] { problem.solve(1); });
}

TEST_CASE("warnings are passed on") {
    Problem problem = four_assets();
    CHECK(problem.solve(1).warnings().empty());
    problem.set_cardinality(3, 3);
    CHECK(problem.solve(1).warnings().size() == 1);
}

TEST_CASE("a clone is independent, and a point outlives all") {
    const auto point = four_assets().solve(1)[0];
    Problem problem = four_assets();
    Problem clone = problem.clone();
    clone.exclude({0});
    CHECK(least_variance(problem) == point.weights());

    problem = std::move(clone);
    CHECK(least_variance(problem)[0] == 0);
    // NOLINTNEXTLINE(bugprone-use-after-move, clang-analyzer-cplusplus.Move)
    check_fails(Status::NullPointer, "moved", [&] { clone.solve(1); });
}
