#include "account.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "history.hpp"
#include "market.hpp"
#include "vocabulary.hpp"

namespace addin {
namespace {

void refuse_parts(AssetTable &table, const Argument &assets, const Options &options) {
    const std::string remedy = "needs an account; add the option cash or value";
    for (const char *name : account_options) options.refuse_if_given(name, "it " + remedy);
    for (const char *heading : account_headings) {
        if (table.take_rule(heading)) assets.refuse("the column " + (heading + (" " + remedy)));
    }
}

// An account gives these in shares, and would replace the weights in silence.
void refuse_weights(AssetTable &table, const Argument &assets, const Options &options) {
    const auto holdings = table.columns().take("holding");
    if (holdings && holdings->size() > 0) {
        assets.refuse("an account takes the column shares in place of holding");
    }
    const std::string lots = "an account takes lot_size, in shares, in place of lot";
    if (table.take_rule("lot")) assets.refuse(lots);
    options.refuse_if_given("lot", lots);
}

// The newest row of a history of prices. NaN where there is none.
std::vector<double> last_prices(const Call &call, const Options &options, size_t assets) {
    std::vector<double> prices(assets, std::numeric_limits<double>::quiet_NaN());
    if (!has_history(call)) return prices;
    const History past(call["returns"].range(), options);
    if (past.prices) std::copy_n(past.values.rbegin(), assets, prices.rbegin());
    return prices;
}

std::vector<double> read_prices(AssetTable &table, const Call &call, const Options &options,
                                const Names &assets) {
    std::vector<double> prices = table.numbers_over(last_prices(call, options, assets.size()),
                                                    table.columns().take("price"));
    for (size_t i = 0; i < prices.size(); i++) {
        if (std::isnan(prices[i])) {
            call["assets"].refuse("asset \"" + assets[i] +
                                  "\" has no price, in a column price or in the last period of a "
                                  "history of prices");
        }
    }
    return prices;
}

} // namespace

bool has_account(const Options &options) { return options.find("cash") || options.find("value"); }

void set_account(const Problem &problem, AssetTable &table, const Call &call,
                 const Options &options) {
    if (!has_account(options)) return refuse_parts(table, call["assets"], options);
    refuse_weights(table, call["assets"], options);

    const std::vector<double> prices = read_prices(table, call, options, problem.assets());
    const std::vector<double> shares = table.numbers(table.columns().take("shares"));
    const std::vector<double> lot_sizes =
        table.numbers_over(std::vector(prices.size(), options.number("lot_size", 1)),
                           table.columns().take("lot_size"));
    double cash = options.number("cash", 0);
    if (const auto value = options.find("value")) {
        options.refuse_if_given("cash", "give the cash or the value, not both");
        cash =
            value->number() - std::inner_product(prices.begin(), prices.end(), shares.begin(), 0.0);
    }
    problem.call(tbf_problem_set_account, prices.data(), shares.data(), lot_sizes.data(),
                 prices.size(), cash + options.number("deposit", 0));
}

} // namespace addin
