// Scenario risk, against sums over the scenarios and a search of every pair of assets.
#include "support.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <random>

using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

constexpr int assets = 5, scenarios = 37;
constexpr double confidence = 0.9, tolerance = 1e-8;

Approx near(double expected) { return Approx(expected).epsilon(tolerance); }

/// Returns in Eigen's column-major order, with unequal probabilities, some of them 0.
struct Market {
    MatrixXd returns{scenarios, assets};
    VectorXd probabilities{scenarios};

    explicit Market(unsigned seed) {
        std::mt19937 random(seed);
        for (double &cell : returns.reshaped()) cell = double(random() % 2001) / 1e4 - 0.09;
        for (int s = 0; s < scenarios; ++s) probabilities[s] = s % 4;
        probabilities /= probabilities.sum();
    }

    Problem problem(const std::string &risk) const {
        Problem made(assets);
        made.set_scenarios(returns, probabilities);
        made.set_option("risk", risk);
        made.set_option("confidence", confidence);
        made.set_cardinality(1, 2);
        return made;
    }

    double mean(const VectorXd &weights) const { return probabilities.dot(returns * weights); }

    /// The least loss that is not passed with a probability of `confidence`.
    double value_at_risk(const VectorXd &weights) const {
        const VectorXd losses = -returns * weights;
        double least = HUGE_VAL;
        for (const double loss : losses) {
            const double within = (losses.array() <= loss).select(probabilities, 0).sum();
            if (within >= confidence) least = std::min(least, loss);
        }
        return least;
    }

    double risk(const std::string &name, const VectorXd &weights) const {
        const Eigen::ArrayXd losses = -returns * weights;
        if (name == "mad") return probabilities.dot((losses + mean(weights)).abs().matrix());
        const double quantile = value_at_risk(weights);
        return quantile + probabilities.dot((losses - quantile).max(0).matrix()) / (1 - confidence);
    }
};

/// The least of a convex function over every pair of assets, by ternary search.
template <class Objective>
double best_of_pairs(Objective objective) {
    double best = HUGE_VAL;
    for (int first = 0; first < assets; ++first) {
        for (int second = 0; second < first; ++second) {
            const auto at = [&](double share) {
                return objective(share * VectorXd::Unit(assets, first) +
                                 (1 - share) * VectorXd::Unit(assets, second));
            };
            double low = 0, high = 1;
            while (high - low > tolerance) {
                const double third = (high - low) / 3;
                if (at(low + third) < at(high - third)) {
                    high -= third;
                } else {
                    low += third;
                }
            }
            best = std::min(best, at(low));
        }
    }
    return best;
}

} // namespace

TEST_CASE("both methods find the best pair under CVaR and under mean absolute deviation") {
    const Market market(1);
    const double lambda = 0.6;
    for (const std::string risk : {"cvar", "mad"}) {
        const double best = best_of_pairs([&](const VectorXd &weights) {
            return lambda * market.risk(risk, weights) - (1 - lambda) * market.mean(weights);
        });
        Problem problem = market.problem(risk);
        for (const char *method : {"hybrid", "exact"}) {
            problem.set_option("method", method);
            const tabufolio::Point point = problem.solve(lambda)[0];
            const Vector found = point.weights();
            const VectorXd weights = VectorXd::Map(found.data(), assets);
            CHECK(point.value("objective") == near(best));
            CHECK(point.value("return") == near(market.mean(weights)));
            CHECK(point.value("risk") == near(market.risk(risk, weights)));
            CHECK(point.value("value_at_risk") == near(market.value_at_risk(weights)));
        }
    }
}

TEST_CASE("the holdings' parts sum to the chosen risk") {
    const Market market(2);
    const VectorXd weights = VectorXd::LinSpaced(assets, 0.1, 0.3);
    for (const std::string risk : {"cvar", "mad"}) {
        const tabufolio::Table table = market.problem(risk).explain_assets(weights);
        double sum = 0;
        for (std::size_t row = 0; row < table.rows(); ++row) sum += table.number(row, "risk");
        CHECK(sum == near(market.risk(risk, weights)));
    }
}

TEST_CASE("equally likely scenarios supply the means, and their CVaR may be negative") {
    Problem problem(2);
    problem.set_scenarios({0.10, -0.02, -0.04, 0.05});
    problem.set_option("risk", "cvar");
    check_close(problem.returns(), {0.03, 0.015});
    // A third in the first asset gains 0.02 in both scenarios.
    const tabufolio::Point safest = problem.solve(1)[0];
    check_close(safest.weights(), {1. / 3, 2. / 3});
    CHECK(safest.value("risk") == near(-0.02));
    // Half in it gains 0.005 at worst.
    check_close(problem.solve_target_risk({-0.005})[0].weights(), {0.5, 0.5});
}

TEST_CASE("without scenarios, the risk is the variance and there is no value at risk") {
    Problem problem = four_assets();
    problem.set_scenarios({0.1, 0.2, 0.3, 0.4});
    problem.clear("scenarios");
    const tabufolio::Point point = problem.solve(1)[0];
    CHECK(point.value("risk") == near(0.005));
    CHECK(std::isnan(point.value("value_at_risk")));
    problem.set_option("risk", "cvar");
    CHECK_REFUSED(problem.solve(1), "scenarios");
}

TEST_CASE("bad scenarios are refused by name") {
    Market market(3);
    Problem problem(assets);
    CHECK_REFUSED(problem.set_scenarios(market.returns.transpose()), "returns has 5 x 37");
    CHECK_REFUSED(problem.set_scenarios({0.1, 0.2}), "returns has 2 entries");
    CHECK_REFUSED(problem.set_scenarios(market.returns, Vector{}), "probabilities has 0 entries");
    CHECK_REFUSED(problem.set_scenarios(market.returns, -market.probabilities), "probabilit");
    CHECK_REFUSED(problem.set_option("confidence", 1.0), "confidence");
    market.returns(7, 2) = NAN;
    CHECK_REFUSED(problem.set_scenarios(market.returns), "scenario 7");
}
