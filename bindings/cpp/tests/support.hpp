// What the tests of the C++ binding share.
#pragma once

#include <doctest/doctest.h>
#include <tabufolio.hpp>

using doctest::Approx;
using tabufolio::Problem;
using tabufolio::Status;
using Vector = std::vector<double>;

/// Uncorrelated assets, so that each answer has a closed form. The least variance is at weights
/// in the ratio 4 : 2 : 1 : 1.
inline Problem four_assets() {
    Problem problem(4);
    problem.set_returns({0.02, 0.05, 0.08, 0.12});
    problem.set_covariance({0.01, 0, 0, 0, 0, 0.02, 0, 0, 0, 0, 0.04, 0, 0, 0, 0, 0.04});
    return problem;
}

inline void check_close(const Vector &found, const Vector &expected) {
    REQUIRE(found.size() == expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] == Approx(expected[i]));
}

/// Checks that `body` throws an Error with this status, whose message holds `words`.
template <class Body>
void check_fails(Status status, const std::string &words, Body body) {
    try {
        body();
        FAIL_CHECK("nothing was thrown; expected: " << words);
    } catch (const tabufolio::Error &error) {
        const std::string message = error.what();
        CHECK(error.status() == status);
        CHECK_MESSAGE(message.find(words) != std::string::npos, message);
    }
}

#define CHECK_REFUSED(call, words) check_fails(Status::InvalidArgument, words, [&] { call; })
