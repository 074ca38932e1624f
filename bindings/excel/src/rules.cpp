#include "rules.hpp"

#include <limits>

namespace addin {
namespace {

constexpr double default_impact_exponent = 1.5;

class Rules {
public:
    Rules(const Problem &problem, AssetTable &table, const Options &options)
        : problem_(problem), table_(table), options_(options) {}

    void set_single_numbers() const {
        for (const auto &[name, setter] : {std::pair{"cash_return", &tbf_problem_set_cash_return},
                                           {"gross_limit", &tbf_problem_set_gross_limit},
                                           {"turnover_limit", &tbf_problem_set_turnover_limit}}) {
            if (const auto value = options_.find(name)) problem_.call(setter, value->number());
        }
        if (const auto most = options_.find("trade_count_limit")) {
            problem_.call(tbf_problem_set_trade_count_limit, most->count());
        }
    }

    void set_single_lists() {
        for (const auto &[name, setter] : {std::pair{"borrow_cost", &tbf_problem_set_borrow_costs},
                                           {"min_trade", &tbf_problem_set_min_trades},
                                           {"fixed_cost", &tbf_problem_set_fixed_costs},
                                           {"lot", &tbf_problem_set_lots}}) {
            if (const auto values = for_each_asset(name)) problem_.set(setter, *values);
        }
    }

    void set_short_bounds() {
        const auto buy_ins = for_each_asset("min_short");
        const auto caps = for_each_asset("max_short");
        if (!caps) {
            if (buy_ins)
                throw Failure("min_short needs a max_short, without which nothing is short");
            return;
        }
        // A common buy-in does not apply to an asset that cannot be borrowed.
        std::vector<double> least = buy_ins.value_or(std::vector<double>(caps->size()));
        for (size_t i = 0; i < least.size(); i++) {
            if ((*caps)[i] == 0) least[i] = std::min(least[i], 0.0);
        }
        problem_.call(tbf_problem_set_short_bounds, least.data(), caps->data(), caps->size());
    }

    // An end that is not given stays at 1, unless the other end passes it.
    void set_budget() const {
        if (const auto exact = options_.find("budget")) {
            for (const char *end : {"min_budget", "max_budget"}) {
                options_.refuse_if_given(end, "the option budget already sets both ends");
            }
            problem_.call(tbf_problem_set_budget, exact->number(), exact->number());
        } else if (options_.find("min_budget") || options_.find("max_budget")) {
            const double least =
                options_.number("min_budget", std::min(1.0, options_.number("max_budget", 1)));
            const double most = options_.number("max_budget", std::max(1.0, least));
            problem_.call(tbf_problem_set_budget, least, most);
        }
    }

    void set_side(const std::string &side) const {
        const std::string min_weight = side + "_min_weight", max_weight = side + "_max_weight";
        const std::string min_held = side + "_min_held", max_held = side + "_max_held";
        if (!options_.find(min_weight) && !options_.find(max_weight) && !options_.find(min_held) &&
            !options_.find(max_held)) {
            return;
        }
        problem_.call(tbf_problem_set_side, side.c_str(), options_.number(min_weight, 0),
                      options_.number(max_weight, std::numeric_limits<double>::infinity()),
                      options_.count(min_held, 0), options_.count(max_held, SIZE_MAX));
    }

    void set_concentration_limit() const {
        const auto threshold = options_.find("concentration_threshold");
        const auto limit = options_.find("concentration_limit");
        if (threshold && limit) {
            problem_.call(tbf_problem_set_concentration_limit, threshold->number(),
                          limit->number());
            return;
        }
        options_.refuse_if_given("concentration_threshold", "it needs a concentration_limit");
        options_.refuse_if_given("concentration_limit", "it needs a concentration_threshold");
    }

    void set_market_impact() {
        if (const auto coefficients = for_each_asset("impact")) {
            problem_.call(tbf_problem_set_market_impact, coefficients->data(), coefficients->size(),
                          options_.number("impact_exponent", default_impact_exponent));
        } else {
            options_.refuse_if_given("impact_exponent", "it needs an impact");
        }
    }

private:
    // The column of this name, over the option of this name.
    std::optional<std::vector<double>> for_each_asset(const std::string &name) {
        const auto column = table_.take_rule(name);
        if (const auto common = options_.find(name)) {
            return table_.numbers_over(std::vector(problem_.assets().size(), common->number()),
                                       column);
        }
        return column ? std::optional(table_.numbers(column)) : std::nullopt;
    }

    const Problem &problem_;
    AssetTable &table_;
    const Options &options_;
};

} // namespace

void set_rules(const Problem &problem, AssetTable &table, const Options &options) {
    Rules rules(problem, table, options);
    rules.set_single_numbers();
    rules.set_single_lists();
    rules.set_short_bounds();
    rules.set_budget();
    rules.set_side("long");
    rules.set_side("short");
    rules.set_concentration_limit();
    rules.set_market_impact();
}

} // namespace addin
