// The worksheet functions as Excel lists them. Workbooks depend on the names and on the order of
// the arguments, so both are fixed; a new argument goes last. No text may pass 255 characters.
#pragma once

#include <array>

namespace addin::catalogue {

struct Parameter {
    const char *name;
    const char *help;
};

struct Function {
    const char *name;
    const char *symbol;
    const char *help;
    bool slow;                            // and so is not run from the function wizard
    std::array<Parameter, 15> parameters; // up to the first with no name
};

inline constexpr Parameter returns{
    "returns",
    "is a table of past returns, with a column for each asset. Or, if you give a covariance or "
    "scenarios, a row or column of expected returns. Labels may be included."};
inline constexpr Parameter covariance{
    "covariance",
    "(optional) is the covariance matrix, or one triangle of it. Leave it out to estimate it from "
    "the past returns or the scenarios."};
inline constexpr Parameter held{
    "held", "(optional) is the number of assets to hold, or the least and the most, as in {5,10}."};
inline constexpr Parameter min_weight{
    "min_weight",
    "(optional) is the least weight of an asset that is held: one number, or one for each asset."};
inline constexpr Parameter max_weight{
    "max_weight", "(optional) is the greatest weight: one number, or one for each asset."};
inline constexpr Parameter assets{
    "assets",
    "(optional) is a table with a row for each asset. Headings include required, excluded, "
    "holding, benchmark, buy_cost, sell_cost, max_short, price, shares and start. A start can give "
    "a slightly worse answer; an effort above 1 avoids that."};
inline constexpr Parameter limits{
    "limits",
    "(optional) is a table with a row for each limit on a column of the assets table, such as "
    "sector, or on risk. Headings: column, group, min, max, min_held, max_held, max_volatility."};
inline constexpr Parameter options{
    "options",
    "(optional) are names and values, such as {\"data\",\"prices\";\"max_short\",0.1}. Others are "
    "risk (variance, cvar or mad), confidence, budget, gross_limit, turnover_limit, cash, method, "
    "time_limit (10 seconds if omitted), estimator, effort and seed."};
inline constexpr Parameter output{
    "output",
    "(optional) is \"table\" (if omitted), \"full\" for more figures, \"weights\" for those alone, "
    "or one figure, such as \"return\", \"volatility\", \"risk\", \"value_at_risk\" or "
    "\"outcome\"."};
inline constexpr Parameter goal{
    "goal", "(optional) is \"max_sharpe\" (if omitted), \"max_information_ratio\", \"lambda\", "
            "\"target_return\" or \"target_risk\"."};
inline constexpr Parameter level{
    "level", "is the goal's number: the risk-free rate or the hurdle (0 if omitted), a lambda from "
             "0 (seek return) to 1 (avoid risk), the least return, or the greatest volatility, "
             "CVaR or MAD."};
inline constexpr Parameter weights{
    "weights", "is a table from TBF.PORTFOLIO, or a row or column of weights. The other arguments "
               "are those of TBF.PORTFOLIO."};
inline constexpr Parameter loadings{
    "loadings",
    "(optional) makes a factor model: a row for each asset and a column for each factor. The "
    "covariance is then that of the factors."};
inline constexpr Parameter specific_variance{
    "specific_variance", "(with loadings) is the variance of each asset that no factor explains."};
inline constexpr Parameter scenarios{
    "scenarios", "(optional) is a table of returns with a row for each scenario, a column for each "
                 "asset, and maybe one headed probability. It supplies the returns and the "
                 "covariance if those are left out. The option risk chooses cvar or mad."};
inline constexpr Parameter history{
    "history",
    "is a table of past returns or prices, with a column for each asset. Names and dates may be "
    "included."};
inline constexpr Parameter estimate_options{
    "options",
    "(optional) are names and values, such as {\"data\",\"prices\";\"periods_per_year\",12}. "
    "Others are estimator, half_life, missing, dates and assets_in."};

inline constexpr Function portfolio{
    "TBF.PORTFOLIO",
    "tbf_xl_portfolio",
    "Picks the assets to hold and their weights.",
    true,
    {{returns, covariance, goal, level, held, min_weight, max_weight, assets, limits, options,
      output, loadings, specific_variance, scenarios}}};

inline constexpr Function frontier{
    "TBF.FRONTIER",
    "tbf_xl_frontier",
    "Finds the best portfolio at each of several levels, and gives a row for each.",
    true,
    {{returns,
      covariance,
      {"goal", "(optional) is \"lambda\" (if omitted), \"target_return\", \"target_risk\", "
               "\"max_sharpe\" or \"max_information_ratio\"."},
      {"levels",
       "(optional) is a row or column of lambdas, returns or risks, or one risk-free rate "
       "or hurdle. If omitted, 51 lambdas from 0 to 1."},
      held,
      min_weight,
      max_weight,
      assets,
      limits,
      options,
      output,
      loadings,
      specific_variance,
      scenarios}}};

inline constexpr Function explain{
    "TBF.EXPLAIN",
    "tbf_xl_explain",
    "Shows where any portfolio's risk comes from, or where it stands against each constraint.",
    true,
    {{weights,
      returns,
      covariance,
      goal,
      level,
      held,
      min_weight,
      max_weight,
      assets,
      limits,
      options,
      {"output",
       "(optional) is \"assets\" (if omitted) or \"factors\" for their parts in the risk, "
       "or \"constraints\" for the value, slack and shadow price of each."},
      loadings,
      specific_variance,
      scenarios}}};

inline constexpr Function orders{
    "TBF.ORDERS",
    "tbf_xl_orders",
    "Lists the orders that take an account to a portfolio. The options give its cash or its value.",
    true,
    {{weights,
      returns,
      covariance,
      goal,
      level,
      held,
      min_weight,
      max_weight,
      assets,
      limits,
      options,
      {"output", "(optional) is \"table\" (if omitted), or \"cash_left\" for that alone."},
      loadings,
      specific_variance,
      scenarios}}};

inline constexpr Function unconstrained{
    "TBF.UNCONSTRAINED",
    "tbf_xl_unconstrained",
    "Finds the long-only efficient frontier with no other limit, exactly.",
    true,
    {{returns,
      covariance,
      {"points", "(optional) is the number of points, evenly spaced in return. If omitted, 51."},
      {"benchmark", "(optional) is a row or column of weights against which risk is measured."},
      options,
      output,
      loadings,
      specific_variance,
      scenarios}}};

inline constexpr Function deviation{
    "TBF.DEVIATION",
    "tbf_xl_deviation",
    "Gives the error, in percent, of a frontier against a reference frontier.",
    false,
    {{{"frontier", "is a table from TBF.FRONTIER, or two columns: return, then variance."},
      {"reference", "is a table from TBF.UNCONSTRAINED, or two columns: return, then variance."},
      {"measure", "(optional) is \"mean\" (if omitted), \"median\", \"risk\" or \"return\"."},
      {"axis", "(optional) is the scale of risk: \"variance\" (if omitted) or \"volatility\"."}}}};

inline constexpr Function mean{"TBF.MEAN",
                               "tbf_xl_mean",
                               "Estimates expected returns from past returns or prices.",
                               true,
                               {{history, estimate_options}}};

inline constexpr Function estimated_covariance{
    "TBF.COVARIANCE",
    "tbf_xl_covariance",
    "Estimates the covariance matrix from past returns or prices.",
    true,
    {{history,
      estimate_options,
      {"output",
       "(optional) is \"table\" (if omitted), or one figure of the estimate: \"periods\", "
       "\"shrinkage\", \"repair\" or \"lost_moves\"."}}}};

inline constexpr Function repair{
    "TBF.REPAIR",
    "tbf_xl_repair",
    "Makes a covariance matrix positive semidefinite, and keeps its variances.",
    true,
    {{{"covariance", "is the covariance matrix, or one triangle of it."},
      {"output", "(optional) is \"table\" (if omitted), or \"repair\" for the relative size of the "
                 "change."}}}};

inline constexpr Function version{
    "TBF.VERSION", "tbf_xl_version", "Gives the version of Tabufolio.", false, {}};

inline constexpr std::array functions{&portfolio,     &frontier,  &explain, &orders,
                                      &unconstrained, &deviation, &mean,    &estimated_covariance,
                                      &repair,        &version};

} // namespace addin::catalogue
