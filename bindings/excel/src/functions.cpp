// The worksheet functions. catalogue.hpp describes them to Excel.

#include "call.hpp"
#include "mandate.hpp"
#include "market.hpp"
#include "report.hpp"

namespace addin {
namespace {

constexpr size_t default_points = 51;

Problem market_of(const Call &call, const Options &options) {
    return read_market(call["returns"], call["covariance"], call["loadings"],
                       call["specific_variance"], options);
}

std::vector<double> read_levels(const Argument &levels, const std::string &goal, bool frontier) {
    if (levels.given()) {
        if (!frontier || goal == "max_sharpe") return {levels.cell().number()};
        const Series series(levels.range());
        if (series.labels) levels.refuse("one row or one column is needed");
        return series.values.numbers();
    }
    if (goal == "max_sharpe") return {0};
    if (!frontier || goal != "lambda") levels.refuse("the goal " + goal + " needs this argument");
    std::vector<double> lambdas(default_points);
    for (size_t i = 0; i < default_points; i++) {
        lambdas[i] = static_cast<double>(i) / (default_points - 1);
    }
    return lambdas;
}

Answer solve(const Call &call, bool frontier) {
    const std::string goal =
        call["goal"].choice({"max_sharpe", "lambda", "target_return", "target_risk"},
                            frontier ? "lambda" : "max_sharpe");
    const std::vector<double> levels =
        read_levels(call[frontier ? "levels" : "level"], goal, frontier);
    const std::string output = read_output(call["output"]);
    const Options options(call["options"]);
    const Problem problem = market_of(call, options);
    set_cardinality(problem, call["held"]);
    set_bounds(problem, call["min_weight"], call["max_weight"]);
    set_tables(problem, call["assets"], call["limits"]);
    if (const auto turnover = options.find("turnover_limit")) {
        problem.call(tbf_problem_set_turnover_limit, turnover->number());
    }

    const auto sweep = goal == "lambda"          ? tbf_solve_frontier
                       : goal == "target_return" ? tbf_solve_target_return
                                                 : tbf_solve_target_risk;
    const Result result = goal == "max_sharpe" ? problem.solve(tbf_solve_max_sharpe, levels[0])
                                               : problem.solve(sweep, levels.data(), levels.size());
    return (frontier ? frontier_report : portfolio_report)(result, problem.assets(), output);
}

Answer portfolio(const Call &call) { return solve(call, false); }

Answer frontier(const Call &call) { return solve(call, true); }

Answer unconstrained(const Call &call) {
    const size_t points = call["points"].given() ? call["points"].cell().count() : default_points;
    const std::string output = read_output(call["output"]);
    const Problem problem = market_of(call, Options(call["options"]));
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
        call["output"].choice({"table", "periods", "shrinkage", "repair"}, "table");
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

__declspec(dllexport) xl::Oper *tbf_xl_portfolio(Given returns, Given covariance, Given goal,
                                                 Given level, Given held, Given min_weight,
                                                 Given max_weight, Given assets, Given limits,
                                                 Given options, Given output, Given loadings,
                                                 Given specific_variance) {
    return respond(catalogue::portfolio, portfolio,
                   {returns, covariance, goal, level, held, min_weight, max_weight, assets, limits,
                    options, output, loadings, specific_variance});
}

__declspec(dllexport) xl::Oper *tbf_xl_frontier(Given returns, Given covariance, Given goal,
                                                Given levels, Given held, Given min_weight,
                                                Given max_weight, Given assets, Given limits,
                                                Given options, Given output, Given loadings,
                                                Given specific_variance) {
    return respond(catalogue::frontier, frontier,
                   {returns, covariance, goal, levels, held, min_weight, max_weight, assets, limits,
                    options, output, loadings, specific_variance});
}

__declspec(dllexport) xl::Oper *tbf_xl_unconstrained(Given returns, Given covariance, Given points,
                                                     Given benchmark, Given options, Given output,
                                                     Given loadings, Given specific_variance) {
    return respond(
        catalogue::unconstrained, unconstrained,
        {returns, covariance, points, benchmark, options, output, loadings, specific_variance});
}

__declspec(dllexport) xl::Oper *tbf_xl_deviation(Given curve, Given reference, Given measure,
                                                 Given axis) {
    return respond(catalogue::deviation, deviation, {curve, reference, measure, axis});
}

__declspec(dllexport) xl::Oper *tbf_xl_mean(Given history, Given options) {
    return respond(catalogue::mean, mean, {history, options});
}

__declspec(dllexport) xl::Oper *tbf_xl_covariance(Given history, Given options, Given output) {
    return respond(catalogue::estimated_covariance, estimated_covariance,
                   {history, options, output});
}

__declspec(dllexport) xl::Oper *tbf_xl_repair(Given covariance, Given output) {
    return respond(catalogue::repair, repair, {covariance, output});
}

__declspec(dllexport) xl::Oper *tbf_xl_version() {
    return respond(catalogue::version, version, {});
}

} // extern "C"

} // namespace addin
