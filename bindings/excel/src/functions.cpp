// The worksheet functions. catalogue.hpp describes them to Excel.

#include "account.hpp"
#include "call.hpp"
#include "mandate.hpp"
#include "market.hpp"
#include "report.hpp"
#include "tables.hpp"

namespace addin {
namespace {

constexpr size_t default_points = 51;

Problem problem_of(const Call &call) {
    const Options options(call["options"]);
    Problem problem = read_market(call, options);
    set_mandate(problem, call, options);
    return problem;
}

std::string read_goal(const Argument &goal, const std::string &if_omitted) {
    return goal.choice(
        {"max_sharpe", "max_information_ratio", "lambda", "target_return", "target_risk"},
        if_omitted);
}

bool is_ratio(const std::string &goal) {
    return goal == "max_sharpe" || goal == "max_information_ratio";
}

double read_level(const Argument &level, const std::string &goal) {
    if (level.given()) return level.cell().number();
    if (!is_ratio(goal)) level.refuse("the goal " + goal + " needs this argument");
    return 0;
}

std::vector<double> read_levels(const Argument &levels, const std::string &goal) {
    if (levels.given() && !is_ratio(goal)) {
        const Series series(levels.range());
        if (series.labels) levels.refuse("one row or one column is needed");
        return series.values.numbers();
    }
    if (goal != "lambda") return {read_level(levels, goal)};
    std::vector<double> lambdas(default_points);
    for (size_t i = 0; i < default_points; i++) {
        lambdas[i] = static_cast<double>(i) / (default_points - 1);
    }
    return lambdas;
}

Result solve(const Problem &problem, const std::string &goal, const std::vector<double> &levels) {
    if (is_ratio(goal)) {
        return problem.solve(goal == "max_sharpe" ? tbf_solve_max_sharpe
                                                  : tbf_solve_max_information_ratio,
                             levels[0]);
    }
    const auto sweep = goal == "lambda"          ? tbf_solve_frontier
                       : goal == "target_return" ? tbf_solve_target_return
                                                 : tbf_solve_target_risk;
    return problem.solve(sweep, levels.data(), levels.size());
}

Answer portfolio(const Call &call) {
    const std::string goal = read_goal(call["goal"], "max_sharpe");
    const double level = read_level(call["level"], goal);
    const std::string output = read_output(call["output"]);
    const Problem problem = problem_of(call);
    return portfolio_report(solve(problem, goal, {level}), problem.assets(), output);
}

Answer frontier(const Call &call) {
    const std::string goal = read_goal(call["goal"], "lambda");
    const std::vector<double> levels = read_levels(call["levels"], goal);
    const std::string output = read_output(call["output"]);
    const Problem problem = problem_of(call);
    return frontier_report(solve(problem, goal, levels), problem.assets(), output);
}

Answer explain(const Call &call) {
    const std::string output =
        call["output"].choice({"assets", "factors", "constraints"}, "assets");
    const Problem problem = problem_of(call);
    const std::vector<double> weights = read_weights(call["weights"].range(), problem.assets());
    if (output == "assets") return asset_risk_table(problem, weights);
    if (output == "factors") {
        if (!call["loadings"].given())
            call["loadings"].refuse("risk by factor needs this argument");
        const Symmetric risk(call["covariance"].range());
        return factor_risk_table(problem, weights,
                                 Names("factor", risk.values.rows(), risk.labels));
    }
    const std::string goal = read_goal(call["goal"], "max_sharpe");
    return constraint_table(problem, weights, goal, read_level(call["level"], goal));
}

Answer orders(const Call &call) {
    const std::string output = call["output"].choice({"table", "cash_left"}, "table");
    if (!has_account(Options(call["options"]))) {
        call["options"].refuse("orders need an account; give its cash or its value");
    }
    const Problem problem = problem_of(call);
    const std::vector<double> weights = read_weights(call["weights"].range(), problem.assets());
    double cash_left = 0;
    const Table list = problem.tabulate(tbf_orders, weights, &cash_left);
    return output == "table" ? order_table(list, cash_left) : Spill::of(cash_left);
}

Answer unconstrained(const Call &call) {
    const size_t points = call["points"].given() ? call["points"].cell().count() : default_points;
    const std::string output = read_output(call["output"]);
    const Problem problem = read_market(call, Options(call["options"]));
    if (call["benchmark"].given()) {
        const Series benchmark(call["benchmark"].range());
        problem.set(tbf_problem_set_benchmark, benchmark.in_order_of(problem.assets()));
    }
    const Result result = problem.solve(tbf_solve_unconstrained_frontier, points);
    return frontier_report(result, problem.assets(), output);
}

// The points of a frontier: the columns headed "return" and "variance", or else just those two.
struct Curve {
    explicit Curve(const Range &range) {
        if (range.columns() == 2 && !range.row(0).all(&Cell::is_label)) {
            returns = range.column(0).numbers();
            variances = range.column(1).numbers();
        } else {
            returns = headed(range, "return");
            variances = headed(range, "variance");
        }
    }

    static std::vector<double> headed(const Range &range, const std::string &heading) {
        for (size_t i = 0; i < range.columns(); i++) {
            if (range.at(0, i).is_text() && range.at(0, i).key() == heading) {
                return range.column(i).skip(1, 0).numbers();
            }
        }
        range.refuse("no column is headed \"" + heading + "\"");
    }

    std::vector<double> returns, variances;
};

Answer deviation(const Call &call) {
    const Curve curve(call["frontier"].range());
    const Curve reference(call["reference"].range());
    const std::string measure =
        call["measure"].choice({"mean", "median", "risk", "return"}, "mean");
    const std::string axis = call["axis"].choice({"variance", "volatility"}, "variance");
    const Problem messenger(Names("asset", 1, std::nullopt));
    double error = 0;
    messenger.call(tbf_frontier_error, measure.c_str(), axis.c_str(), curve.returns.data(),
                   curve.variances.data(), curve.returns.size(), reference.returns.data(),
                   reference.variances.data(), reference.returns.size(), &error);
    return Spill::of(error);
}

Answer mean(const Call &call) {
    return mean_report(estimate_market(call["history"], Options(call["options"])));
}

Answer estimated_covariance(const Call &call) {
    const std::string output =
        call["output"].choice({"table", "periods", "shrinkage", "repair", "lost_moves"}, "table");
    const Problem problem = estimate_market(call["history"], Options(call["options"]));
    if (output == "table") return covariance_report(problem);
    double figure = 0;
    problem.call(tbf_problem_estimate_value, output.c_str(), &figure);
    return Spill::of(figure);
}

Answer repair(const Call &call) {
    const std::string output = call["output"].choice({"table", "repair"}, "table");
    const Symmetric given(call["covariance"].range());
    const Problem problem(Names("asset", given.values.rows(), given.labels));
    const std::vector<double> matrix = given.in_order_of(problem.assets());
    double change = 0;
    problem.call(tbf_problem_set_repaired_covariance, matrix.data(), matrix.size(), &change);
    return output == "table" ? covariance_report(problem) : Spill::of(change);
}

Answer version(const Call & /*call*/) { return Spill::of(tbf_version()); }

} // namespace

extern "C" {

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_portfolio(
    Given returns, Given covariance, Given goal, Given level, Given held, Given min_weight,
    Given max_weight, Given assets, Given limits, Given options, Given output, Given loadings,
    Given specific_variance, Given scenarios) {
    return respond(catalogue::portfolio, portfolio,
                   {returns, covariance, goal, level, held, min_weight, max_weight, assets, limits,
                    options, output, loadings, specific_variance, scenarios});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_frontier(
    Given returns, Given covariance, Given goal, Given levels, Given held, Given min_weight,
    Given max_weight, Given assets, Given limits, Given options, Given output, Given loadings,
    Given specific_variance, Given scenarios) {
    return respond(catalogue::frontier, frontier,
                   {returns, covariance, goal, levels, held, min_weight, max_weight, assets, limits,
                    options, output, loadings, specific_variance, scenarios});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_explain(
    Given weights, Given returns, Given covariance, Given goal, Given level, Given held,
    Given min_weight, Given max_weight, Given assets, Given limits, Given options, Given output,
    Given loadings, Given specific_variance, Given scenarios) {
    return respond(catalogue::explain, explain,
                   {weights, returns, covariance, goal, level, held, min_weight, max_weight, assets,
                    limits, options, output, loadings, specific_variance, scenarios});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_orders(
    Given weights, Given returns, Given covariance, Given goal, Given level, Given held,
    Given min_weight, Given max_weight, Given assets, Given limits, Given options, Given output,
    Given loadings, Given specific_variance, Given scenarios) {
    return respond(catalogue::orders, orders,
                   {weights, returns, covariance, goal, level, held, min_weight, max_weight, assets,
                    limits, options, output, loadings, specific_variance, scenarios});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_unconstrained(
    Given returns, Given covariance, Given points, Given benchmark, Given options, Given output,
    Given loadings, Given specific_variance, Given scenarios) {
    return respond(catalogue::unconstrained, unconstrained,
                   {returns, covariance, points, benchmark, options, output, loadings,
                    specific_variance, scenarios});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_deviation(Given curve, Given reference,
                                                           Given measure, Given axis) {
    return respond(catalogue::deviation, deviation, {curve, reference, measure, axis});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_mean(Given history, Given options) {
    return respond(catalogue::mean, mean, {history, options});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_covariance(Given history, Given options,
                                                            Given output) {
    return respond(catalogue::estimated_covariance, estimated_covariance,
                   {history, options, output});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_repair(Given covariance, Given output) {
    return respond(catalogue::repair, repair, {covariance, output});
}

__declspec(dllexport) xl::Oper *__stdcall tbf_xl_version() {
    return respond(catalogue::version, version, {});
}

} // extern "C"

} // namespace addin
