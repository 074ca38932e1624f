// Solves the mandate on standard input through the C++ binding. README.md has the format.
#include <Eigen/Core>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <tabufolio.hpp>

using Numbers = Eigen::Map<const Eigen::VectorXd>;

static void apply(tabufolio::Problem &problem, const std::string &key, const Numbers &v) {
    const auto n = static_cast<Eigen::Index>(problem.assets());
    const auto whole = v.cast<Eigen::Index>().eval();
    const auto count = [&](int at) { return static_cast<std::size_t>(whole[at]); };
    if (key == "assets") problem = tabufolio::Problem(count(0));
    if (key == "returns") problem.set_returns(v);
    if (key == "factor_model") {
        const auto f = whole[0];
        // Column-major, as a C++ caller is likely to have it.
        const Eigen::MatrixXd loadings = v.segment(1, n * f).reshaped(f, n).transpose();
        problem.set_factor_model(loadings, v.segment(1 + n * f, f * f).reshaped(f, f), v.tail(n));
    }
    if (key == "cardinality") problem.set_cardinality(count(0), count(1));
    if (key == "bounds") problem.set_bounds(v[0], v[1]);
    if (key == "require") problem.require(whole);
    if (key == "exclude") problem.exclude(whole);
    if (key == "group") problem.add_group(whole.tail(v.size() - 4), v[0], v[1], count(2), count(3));
    if (key == "linear") problem.add_linear(v.tail(n), v[0], v[1]);
    if (key == "holdings") problem.set_holdings(v);
    if (key == "turnover_limit") problem.set_turnover_limit(v[0]);
    if (key == "trading_costs") problem.set_trading_costs(v.head(n), v.tail(n));
    if (key == "short_bounds") problem.set_short_bounds(v.head(n), v.tail(n));
    if (key == "budget") problem.set_budget(v[0], v[1]);
    if (key == "gross_limit") problem.set_gross_limit(v[0]);
    if (key == "borrow_costs") problem.set_borrow_costs(v);
    if (key == "trade_count_limit") problem.set_trade_count_limit(count(0));
    if (key == "fixed_costs") problem.set_fixed_costs(v);
    if (key == "seed") problem.set_option("seed", whole[0]);
    if (key != "frontier") return;
    for (const auto &point : problem.solve_frontier(v)) {
        const char *gap = "";
        for (const double weight : point.weights()) std::cout << std::exchange(gap, " ") << weight;
        std::cout << '\n';
    }
}

int main() try {
    std::cout << std::fixed << std::setprecision(17);
    tabufolio::Problem problem(1);
    for (std::string line, key; std::getline(std::cin, line);) {
        std::istringstream words(line);
        words >> key;
        const std::vector<double> numbers(std::istream_iterator<double>(words), {});
        apply(problem, key, Numbers(numbers.data(), static_cast<Eigen::Index>(numbers.size())));
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
