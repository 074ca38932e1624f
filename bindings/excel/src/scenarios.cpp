#include "scenarios.hpp"

namespace addin {
namespace {

constexpr const char *prices_remedy = "a history of prices goes in the argument returns";

std::vector<double> read_probabilities(const Range &column) {
    std::vector<double> probabilities = column.numbers();
    for (size_t i = 0; i < probabilities.size(); i++) {
        if (probabilities[i] < 0) column[i].refuse("a probability must be 0 or more");
    }
    return probabilities;
}

} // namespace

Scenarios::Scenarios(const Range &range, const Options &options)
    : units_(options), returns_(range) {
    if (units_.prices) {
        options.refuse_if_given("data", std::string("scenarios are returns; ") + prices_remedy);
    }
    const Panel panel(range, options, Panel::Content::Scenarios);
    returns_ = panel.body;
    labels_ = panel.headings;
    if (!panel.headings) return;

    const Range &headings = *panel.headings;
    const size_t last = headings.size() - 1;
    for (size_t i = 0; i <= last; i++) {
        if (!heads_probabilities(headings[i])) continue;
        if (probabilities_ || (i != 0 && i != last)) {
            headings[i].refuse("one column of probabilities may come before or after the assets");
        }
        if (last == 0) range.refuse("there are no returns besides the probabilities");
        const size_t before = i == 0 ? 1 : 0;
        probabilities_ = panel.body.column(i);
        returns_ = panel.body.skip(0, before).first(panel.body.rows(), last);
        labels_ = headings.skip(0, before).first(1, last);
    }
}

void Scenarios::apply(const Problem &problem) const {
    const std::vector<size_t> order = problem.assets().match(returns_.transposed(), labels_);
    std::vector<double> values;
    for (size_t row = 0; row < returns_.rows(); row++) {
        values.resize((row + 1) * assets()); // grown as it is read, like a history
        for (size_t column = 0; column < assets(); column++) {
            values[row * assets() + order[column]] =
                returns_.at(row, column).number() / units_.divisor;
        }
    }
    if (units_.mistakes_prices(values)) {
        returns_.refuse(std::string("no return is below 100 %; ") + prices_remedy);
    }
    const std::vector<double> given =
        probabilities_ ? read_probabilities(*probabilities_) : std::vector<double>();
    problem.call(tbf_problem_set_scenarios, values.data(), returns_.rows(), assets(),
                 probabilities_ ? given.data() : nullptr);
}

} // namespace addin
