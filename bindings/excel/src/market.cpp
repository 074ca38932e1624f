#include "market.hpp"

#include "history.hpp"
#include "scenarios.hpp"

namespace addin {
namespace {

bool has_factors(const Call &call) {
    return call["loadings"].given() || call["specific_variance"].given();
}

// The ranges of a market that is given, and not estimated from a history.
class Market {
public:
    Market(const Call &call, const Options &options) {
        const bool has_scenarios = call["scenarios"].given();
        if (call["returns"].given() || !has_scenarios) mean_.emplace(call["returns"].range());
        if (call["covariance"].given() || has_factors(call)) {
            covariance_.emplace(call["covariance"].range());
            if (has_factors(call)) {
                loadings_.emplace(call["loadings"].range(), covariance_->values.rows());
                specific_variance_.emplace(call["specific_variance"].range());
            }
        }
        if (has_scenarios) scenarios_.emplace(call["scenarios"].range(), options);
    }

    // The first range that has names gives them, and their order.
    [[nodiscard]] Names assets() const {
        if (mean_ && mean_->labels) return {"asset", mean_->values.size(), mean_->labels};
        size_t count = 0;
        std::optional<Range> labels;
        if (loadings_) {
            count = loadings_->values.rows();
            labels = loadings_->asset_labels;
        } else if (covariance_) {
            count = covariance_->values.rows();
            labels = covariance_->labels;
        }
        if (scenarios_ && !labels) return {"asset", scenarios_->assets(), scenarios_->labels()};
        return {"asset", count, labels};
    }

    void apply(const Problem &problem) const {
        const Names &names = problem.assets();
        if (mean_) problem.set(tbf_problem_set_returns, mean_->in_order_of(names));
        if (covariance_ && loadings_ && specific_variance_) {
            const Names factors("factor", covariance_->values.rows(), covariance_->labels);
            problem.call(tbf_problem_set_factor_model, factors.size(),
                         loadings_->in_order_of(names, factors).data(),
                         covariance_->in_order_of(factors).data(),
                         specific_variance_->in_order_of(names).data());
        } else if (covariance_) {
            problem.set(tbf_problem_set_covariance, covariance_->in_order_of(names));
        }
        if (scenarios_) scenarios_->apply(problem);
    }

private:
    std::optional<Series> mean_, specific_variance_;
    std::optional<Symmetric> covariance_;
    std::optional<Loadings> loadings_;
    std::optional<Scenarios> scenarios_;
};

} // namespace

Problem estimate_market(const Argument &history, const Options &options) {
    const History past(history.range(), options);
    Problem problem(Names("asset", past.assets, past.labels));
    options.apply(problem);
    problem.call(past.prices ? tbf_problem_estimate_from_prices : tbf_problem_estimate_from_returns,
                 past.values.data(), past.periods, past.assets);
    return problem;
}

bool has_history(const Call &call) {
    return !call["covariance"].given() && !has_factors(call) && !call["scenarios"].given();
}

Problem read_market(const Call &call, const Options &options) {
    if (has_history(call)) {
        Problem problem = estimate_market(call["returns"], options);
        if (problem.assets().size() == 1) {
            call["returns"].refuse("this is the history of one asset; expected returns need a "
                                   "covariance or scenarios");
        }
        return problem;
    }
    const Market market(call, options);
    Problem problem(market.assets());
    options.apply(problem);
    market.apply(problem);
    return problem;
}

} // namespace addin
