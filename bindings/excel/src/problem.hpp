// The library's handles, with its failures turned into the add-in's.
#pragma once

#include <tabufolio.h>

#include <memory>

#include "shapes.hpp"

namespace addin {

using Result = std::unique_ptr<tbf_result, decltype(&tbf_result_free)>;
using Table = std::unique_ptr<tbf_table, decltype(&tbf_table_free)>;

class Problem {
public:
    explicit Problem(Names assets);

    [[nodiscard]] const Names &assets() const { return assets_; }

    // Calls a function of the ABI that takes the problem first.
    template <class Function, class... Inputs>
    void call(Function function, Inputs... inputs) const {
        check(function(handle_.get(), inputs...));
    }

    // The same, for one that takes an array and its length.
    template <class Function, class Item>
    void set(Function function, const std::vector<Item> &items) const {
        call(function, items.data(), items.size());
    }

    // The same, for one that gives a result. Esc stops it.
    template <class Function, class... Inputs>
    [[nodiscard]] Result solve(Function function, Inputs... inputs) const {
        tbf_result *result = nullptr;
        call(function, inputs..., &result);
        return {result, tbf_result_free};
    }

    // The same, for one that makes a table from weights.
    template <class Function, class... Inputs>
    [[nodiscard]] Table tabulate(Function function, const std::vector<double> &weights,
                                 Inputs... inputs) const {
        tbf_table *table = nullptr;
        call(function, weights.data(), weights.size(), inputs..., &table);
        return {table, tbf_table_free};
    }

private:
    void check(tbf_status status) const;

    Names assets_;
    std::unique_ptr<tbf_problem, decltype(&tbf_problem_free)> handle_{nullptr, tbf_problem_free};
};

} // namespace addin
