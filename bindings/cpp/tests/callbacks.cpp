// Lambdas as callbacks, and what they may do.
#include "support.hpp"

#include <thread>

using tabufolio::Flow;
using tabufolio::Progress;
using tabufolio::StopReason;

TEST_CASE("a callback watches, stops the solve, and is removed") {
    Problem problem = four_assets();
    Vector fractions;
    problem.set_progress_callback(
        [&](const Progress &now) { fractions.push_back(now.value("fraction")); });
    CHECK(problem.solve(1).stop_reason() == StopReason::Completed);
    REQUIRE(!fractions.empty());
    CHECK(fractions.back() == 1);

    problem.set_progress_callback([](const auto &) { return Flow::Stop; });
    CHECK(problem.solve_frontier({0.5, 1}).stop_reason() == StopReason::Cancelled);
    CHECK(problem.clone().solve_frontier({0.5, 1}).stop_reason() == StopReason::Completed);
    problem.set_progress_callback(nullptr);
    CHECK(problem.solve_frontier({0.5, 1}).stop_reason() == StopReason::Completed);
}

TEST_CASE("an exception from any report reaches the caller, and only once") {
    struct Custom {};
    Problem problem = four_assets();
    problem.set_option("threads", 2);
    problem.set_cardinality(1, 2);
    for (const double from : {0.0, 1.0}) {
        int thrown = 0;
        problem.set_progress_callback([&](const Progress &now) {
            if (now.value("fraction") < from) return;
            ++thrown;
            throw Custom{};
        });
        CHECK_THROWS_AS(problem.solve_frontier({0, 0.5, 1}), Custom);
        CHECK(thrown == 1);
        CHECK(problem.assets() == 4);
    }
    problem.set_progress_callback([](const Progress &now) { now.value("speed"); });
    CHECK_REFUSED(problem.solve_unconstrained_frontier(3), "speed");
}

TEST_CASE("a call during a solve is busy") {
    Problem problem = four_assets();
    int calls = 0;
    problem.set_progress_callback([&](const Progress &) {
        ++calls;
        const auto replace = [&] { problem.set_progress_callback(nullptr); };
        check_fails(Status::Busy, "another call", replace);
        std::thread([&] { check_fails(Status::Busy, "another call", replace); }).join();
    });
    CHECK(problem.solve(1)[0].has_portfolio());
    CHECK(calls > 0);
}

TEST_CASE("a callback survives a move, and may destroy its problem") {
    std::unique_ptr<Problem> owner;
    Problem problem = four_assets();
    problem.set_progress_callback([&](const Progress &) { owner.reset(); });
    owner = std::make_unique<Problem>(std::move(problem));
    CHECK(owner->solve(1)[0].has_portfolio());
    CHECK(!owner);
}
