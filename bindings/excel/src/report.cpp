#include "report.hpp"

#include <limits>

#include "vocabulary.hpp"

namespace addin {
namespace {

// Formulas find these by position, and the table must fit where it spills, so the list is fixed.
constexpr std::array table_figures{"level", "volatility", "return", "variance", "objective",
                                   "bound", "gap",        "held",   "turnover", "cost",
                                   "nodes", "outcome",    "stop",   "message"};
// The output "full" has these after them. A new figure goes last.
constexpr std::array further_figures{"active_return",  "long",   "short",        "gross",
                                     "cash",           "trades", "borrow_cost",  "walks",
                                     "agreeing_walks", "risk",   "value_at_risk"};
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

// A point with no portfolio leaves the output as it was.
void check(tbf_status status) {
    if (status == TBF_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status != TBF_OK && status != TBF_NO_SOLUTION) throw Failure(tbf_status_name(status));
}

class Points {
public:
    explicit Points(const Result &result) : result_(result.get()) {
        check(tbf_result_stop_reason(result_, &stop_));
        if (stop_ == TBF_STOP_CANCELLED) throw Failure("cancelled by Esc", xl::Error::NA);
    }

    [[nodiscard]] size_t size() const {
        size_t count = 0;
        check(tbf_result_count(result_, &count));
        return count;
    }

    [[nodiscard]] int32_t outcome(size_t point) const {
        int32_t code = 0;
        check(tbf_result_outcome(result_, point, &code));
        return code;
    }

    [[nodiscard]] std::string outcome_name(size_t point) const {
        switch (outcome(point)) {
        case TBF_OUTCOME_OPTIMAL: return "optimal";
        case TBF_OUTCOME_FEASIBLE: return "feasible";
        case TBF_OUTCOME_INFEASIBLE: return "infeasible";
        default: return "not found";
        }
    }

    [[nodiscard]] std::string stop_name() const {
        switch (stop_) {
        case TBF_STOP_COMPLETED: return "completed";
        case TBF_STOP_TIME_LIMIT: return "time limit";
        case TBF_STOP_NODE_LIMIT: return "node limit";
        default: return "stopped";
        }
    }

    // Why there is no portfolio, then the solve's warnings.
    [[nodiscard]] std::string message(size_t point) const {
        const char *text = "";
        size_t warnings = 0;
        check(tbf_result_message(result_, point, &text));
        check(tbf_result_warning_count(result_, &warnings));
        std::string all = text;
        for (size_t i = 0; i < warnings; i++) {
            check(tbf_result_warning(result_, i, &text));
            all += (all.empty() ? "warning: " : "; warning: ") + std::string(text);
        }
        return all;
    }

    [[nodiscard]] Value figure(size_t point, const std::string &name) const {
        if (name == "outcome") return outcome_name(point);
        if (name == "stop") return stop_name();
        if (name == "message") return message(point);
        double value = absent;
        check(tbf_result_value(result_, point, name.c_str(), &value));
        return value;
    }

    [[nodiscard]] std::vector<double> weights(size_t point, size_t assets) const {
        std::vector<double> values(assets, absent);
        check(tbf_result_weights(result_, point, values.data(), assets));
        return values;
    }

    void require_portfolio(size_t point) const {
        const int32_t code = outcome(point);
        if (code == TBF_OUTCOME_OPTIMAL || code == TBF_OUTCOME_FEASIBLE) return;
        const std::string early = stop_ == TBF_STOP_COMPLETED ? "" : " by the " + stop_name();
        throw Failure(outcome_name(point) + early + ": " + message(point),
                      code == TBF_OUTCOME_INFEASIBLE ? xl::Error::Num : xl::Error::NA);
    }

private:
    const tbf_result *result_;
    int32_t stop_ = TBF_STOP_COMPLETED;
};

bool is_table(const std::string &output) { return output == "table" || output == "full"; }

std::vector<std::string> figures_shown(const std::string &output) {
    if (output == "table") return joined(table_figures);
    if (output == "full") return joined(table_figures, further_figures);
    return output == "weights" ? std::vector<std::string>{} : std::vector{output};
}

} // namespace

std::string read_output(const Argument &output) {
    const std::array layouts{"table", "full", "weights"};
    return output.choice(joined(layouts, table_figures, further_figures), "table");
}

Answer portfolio_report(const Result &result, const Names &assets, const std::string &output) {
    const Points points(result);
    if (output != "outcome" && output != "stop" && output != "message") points.require_portfolio(0);
    if (!is_table(output) && output != "weights") return Spill::of(points.figure(0, output));

    const std::vector<double> weights = points.weights(0, assets.size());
    if (output == "weights") {
        auto column = std::make_unique<Spill>(assets.size(), 1);
        for (size_t i = 0; i < assets.size(); i++) column->set(i, 0, weights[i]);
        return column;
    }
    const std::vector<std::string> figures = figures_shown(output);
    auto table = std::make_unique<Spill>(1 + std::max(assets.size(), figures.size()), 4);
    size_t column = 0;
    for (const char *heading : {"asset", "weight", "figure", "value"})
        table->set(0, column++, heading);
    for (size_t i = 0; i < assets.size(); i++) {
        table->set(1 + i, 0, assets[i]);
        table->set(1 + i, 1, weights[i]);
    }
    for (size_t i = 0; i < figures.size(); i++) {
        table->set(1 + i, 2, figures[i]);
        table->set(1 + i, 3, points.figure(0, figures[i]));
    }
    return table;
}

Answer frontier_report(const Result &result, const Names &assets, const std::string &output) {
    const Points points(result);
    const std::vector<std::string> shown = figures_shown(output);
    const size_t above = is_table(output) ? 1 : 0;
    const size_t weighted = is_table(output) || output == "weights" ? assets.size() : 0;

    auto table = std::make_unique<Spill>(above + points.size(), shown.size() + weighted);
    for (size_t i = 0; above == 1 && i < shown.size() + weighted; i++) {
        table->set(0, i, i < shown.size() ? shown[i] : assets[i - shown.size()]);
    }
    for (size_t point = 0; point < points.size(); point++) {
        size_t column = 0;
        for (const auto &name : shown)
            table->set(above + point, column++, points.figure(point, name));
        if (weighted == 0) continue;
        for (const double weight : points.weights(point, weighted)) {
            table->set(above + point, column++, weight);
        }
    }
    return table;
}

Answer mean_report(const Problem &problem) {
    const Names &assets = problem.assets();
    std::vector<double> mean(assets.size());
    problem.call(tbf_problem_returns, mean.data(), mean.size());
    const size_t edge = assets.named() ? 1 : 0;
    auto table = std::make_unique<Spill>(edge + assets.size(), edge + 1);
    if (assets.named()) {
        table->set(0, 0, "asset");
        table->set(0, 1, "mean");
    }
    for (size_t i = 0; i < assets.size(); i++) {
        if (assets.named()) table->set(1 + i, 0, assets[i]);
        table->set(edge + i, edge, mean[i]);
    }
    return table;
}

Answer covariance_report(const Problem &problem) {
    const Names &assets = problem.assets();
    const size_t n = assets.size();
    const size_t edge = assets.named() ? 1 : 0;
    auto table = std::make_unique<Spill>(edge + n, edge + n);
    std::vector<double> covariance(n * n);
    problem.call(tbf_problem_covariance, covariance.data(), covariance.size());
    for (size_t i = 0; i < n; i++) {
        if (assets.named()) {
            table->set(0, 1 + i, assets[i]);
            table->set(1 + i, 0, assets[i]);
        }
        for (size_t j = 0; j < n; j++) table->set(edge + i, edge + j, covariance[i * n + j]);
    }
    return table;
}

} // namespace addin
