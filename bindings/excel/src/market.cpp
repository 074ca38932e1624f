#include "market.hpp"

#include "history.hpp"

namespace addin {
namespace {

// The assets are in the order of `mean`, and take their names from `fallback` if it has none.
Problem with_returns(const Series &mean, const Range &rows, const std::optional<Range> &fallback,
                     const Options &options) {
    const size_t count = mean.labels ? mean.values.size() : rows.rows();
    Problem problem(Names("asset", count, mean.labels ? mean.labels : fallback));
    options.apply(problem);
    problem.set(tbf_problem_set_returns, mean.in_order_of(problem.assets()));
    return problem;
}

} // namespace

Problem estimate_market(const Argument &history, const Options &options) {
    const History past(history.range(), options);
    Problem problem(Names("asset", past.assets, past.labels));
    options.apply(problem);
    problem.call(past.prices ? tbf_problem_estimate_from_prices : tbf_problem_estimate_from_returns,
                 past.values.data(), past.periods, past.assets);
    return problem;
}

Problem read_market(const Argument &returns, const Argument &covariance, const Argument &loadings,
                    const Argument &specific_variance, const Options &options) {
    const bool by_factors = loadings.given() || specific_variance.given();
    if (!covariance.given() && !by_factors) {
        Problem problem = estimate_market(returns, options);
        if (problem.assets().size() == 1) {
            returns.refuse("this is the history of one asset; expected returns need a covariance");
        }
        return problem;
    }

    const Series mean(returns.range());
    const Symmetric risk(covariance.range());
    if (!by_factors) {
        Problem problem = with_returns(mean, risk.values, risk.labels, options);
        problem.set(tbf_problem_set_covariance, risk.in_order_of(problem.assets()));
        return problem;
    }

    const Names factors("factor", risk.values.rows(), risk.labels);
    const Loadings exposure(loadings.range(), factors.size());
    Problem problem = with_returns(mean, exposure.values, exposure.asset_labels, options);
    problem.call(tbf_problem_set_factor_model, factors.size(),
                 exposure.in_order_of(problem.assets(), factors).data(),
                 risk.in_order_of(factors).data(),
                 Series(specific_variance.range()).in_order_of(problem.assets()).data());
    return problem;
}

} // namespace addin
