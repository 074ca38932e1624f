// Tabufolio for C++17: the whole of tabufolio.h, with RAII and exceptions. MIT licence.
//
// Each member is the C function of the same name, and tabufolio.h documents its arguments.
#ifndef TABUFOLIO_HPP
#define TABUFOLIO_HPP

#include "tabufolio.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace tabufolio {

enum class Status : tbf_status {
    Ok = TBF_OK,
    NullPointer = TBF_NULL_POINTER,
    InvalidArgument = TBF_INVALID_ARGUMENT,
    Infeasible = TBF_INFEASIBLE,
    NoSolution = TBF_NO_SOLUTION,
    OutOfMemory = TBF_OUT_OF_MEMORY,
    Busy = TBF_BUSY,
    InternalError = TBF_INTERNAL_ERROR,
};

enum class Outcome : std::int32_t {
    Optimal = TBF_OUTCOME_OPTIMAL,
    Feasible = TBF_OUTCOME_FEASIBLE,
    Infeasible = TBF_OUTCOME_INFEASIBLE,
    NotFound = TBF_OUTCOME_NOT_FOUND,
};

enum class StopReason : std::int32_t {
    Completed = TBF_STOP_COMPLETED,
    TimeLimit = TBF_STOP_TIME_LIMIT,
    Cancelled = TBF_STOP_CANCELLED,
    NodeLimit = TBF_STOP_NODE_LIMIT,
};

/// What a progress callback may return.
enum class Flow { Continue, Stop };

inline std::uint32_t abi_version() noexcept { return tbf_abi_version(); }
inline const char *version() noexcept { return tbf_version(); }
inline const char *status_name(Status status) noexcept {
    return tbf_status_name(static_cast<tbf_status>(status));
}

/// A failed call. `what()` names the cause.
class Error : public std::runtime_error {
public:
    Error(Status status, const std::string &message) : runtime_error(message), status_(status) {}
    Status status() const noexcept { return status_; }

private:
    Status status_;
};

namespace detail {

[[noreturn]] inline void refuse(const std::string &message) {
    throw Error(Status::InvalidArgument, message);
}

/// For calls that have no problem to keep their message in.
inline void check(tbf_status status) {
    if (status != TBF_OK) throw Error(Status{status}, tbf_status_name(status));
}

inline const char *text(const std::string &string) {
    if (string.find('\0') != std::string::npos) refuse("a string holds a NUL character");
    return string.c_str();
}

template <template <class> class Probe, class T, class = void>
inline constexpr bool has = false;
template <template <class> class Probe, class T>
inline constexpr bool has<Probe, T, std::void_t<Probe<T>>> = true;

template <class T>
using Begin = decltype(std::begin(std::declval<const T &>()));
template <class T>
using Doubles = std::enable_if_t<
    std::is_convertible_v<decltype(std::data(std::declval<const T &>())), const double *>>;
/// Eigen's matrices, views and expressions, known without including Eigen.
template <class T>
using Matrix = decltype(std::declval<const T &>().eval().rows());
template <class T>
using Strides = decltype(std::declval<const T &>().rowStride());
template <class T>
using IfRange = std::enable_if_t<has<Matrix, T> || has<Begin, T>>;

/// Visits the items of a range, or those of a matrix row by row.
template <class Range, class Visit>
void for_each(const Range &range, Visit visit) {
    if constexpr (has<Matrix, Range>) {
        const auto &matrix = range.eval();
        for (Matrix<Range> row = 0; row < matrix.rows(); ++row) {
            for (Matrix<Range> col = 0; col < matrix.cols(); ++col) visit(matrix(row, col));
        }
    } else {
        for (const auto &item : range) visit(item);
    }
}

/// An argument that is numbers. Contiguous doubles in row-major order are borrowed for the call,
/// and anything else is copied into that order.
class Values {
public:
    Values(const double *data, std::size_t size) : data_(data), size_(size) {}
    Values(std::initializer_list<double> list = {}) : Values(list.begin(), list.size()) {}
    Values(const Values &) = delete;
    Values &operator=(const Values &) = delete;

    template <class Range, class = IfRange<Range>>
    Values(const Range &range) {
        if constexpr (has<Matrix, Range>) {
            if (range.cols() > 0) columns_ = static_cast<std::size_t>(range.cols());
        }
        if constexpr (has<Doubles, Range>) {
            if (is_row_major(range)) {
                data_ = std::data(range);
                size_ = static_cast<std::size_t>(std::size(range));
                return;
            }
        }
        for_each(range, [this](auto item) { copy_.push_back(static_cast<double>(item)); });
        data_ = copy_.data();
        size_ = copy_.size();
    }

    const double *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }

    /// Refuses all but rows x columns numbers. So a transposed matrix is caught, unless square.
    void expect(const char *name, std::size_t rows, std::size_t columns) const {
        const bool fits = !columns_ || columns_ == columns || (columns == 1 && columns_ == size_);
        if (fits && size_ == rows * columns) return;
        const auto given = columns_ ? shape(size_ / *columns_, *columns_) : std::to_string(size_);
        const auto needed = columns == 1 ? std::to_string(rows) : shape(rows, columns);
        refuse(name + (" has " + given) + " entries, but needs " + needed);
    }

private:
    static std::string shape(std::size_t rows, std::size_t columns) {
        return std::to_string(rows) + " x " + std::to_string(columns);
    }

    template <class Range>
    static bool is_row_major([[maybe_unused]] const Range &range) {
        if constexpr (has<Strides, Range>) {
            return (range.cols() <= 1 || range.colStride() == 1) &&
                   (range.rows() <= 1 || range.rowStride() == range.cols());
        } else {
            return !has<Matrix, Range>;
        }
    }

    const double *data_ = nullptr;
    std::size_t size_ = 0;
    std::optional<std::size_t> columns_;
    std::vector<double> copy_;
};

/// An argument that is asset indices, of any integer type.
struct Indices : std::vector<std::size_t> {
    Indices() = default;

    template <class Integer>
    Indices(std::initializer_list<Integer> list) {
        for (const Integer index : list) add(index);
    }

    template <class Range, class = IfRange<Range>>
    Indices(const Range &range) {
        detail::for_each(range, [this](auto index) { this->add(index); });
    }

private:
    template <class Integer>
    void add(Integer index) {
        static_assert(std::is_integral_v<Integer> && !std::is_same_v<Integer, bool>,
                      "assets are given by their integer indices");
        if constexpr (std::is_signed_v<Integer>) {
            if (index < 0) refuse("there is no asset " + std::to_string(index));
        }
        push_back(static_cast<std::size_t>(index));
    }
};

} // namespace detail

/// The state of a running solve. It is valid only within the callback that receives it.
class Progress {
public:
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;

    /// "fraction", "elapsed", "objective", "bound" or "gap".
    double value(const std::string &name) const {
        double out = 0;
        const tbf_status status = tbf_progress_value(handle_, detail::text(name), &out);
        if (status == TBF_INVALID_ARGUMENT) detail::refuse("unknown value \"" + name + "\"");
        detail::check(status);
        return out;
    }

private:
    friend class Problem;
    explicit Progress(const tbf_progress *handle) : handle_(handle) {}
    const tbf_progress *handle_;
};

/// The answer at one level. It stays valid after its Result and its Problem are gone.
class Point {
public:
    Outcome outcome() const { return Outcome{read<std::int32_t>(tbf_result_outcome)}; }
    bool has_portfolio() const {
        return outcome() == Outcome::Optimal || outcome() == Outcome::Feasible;
    }

    /// Why there is no portfolio. Empty if there is one.
    std::string message() const { return read<const char *>(tbf_result_message); }

    /// Exactly 0 where an asset is not held. Throws NoSolution if there is no portfolio.
    std::vector<double> weights() const {
        std::size_t assets = 0;
        detail::check(tbf_result_assets(result_.get(), &assets));
        std::vector<double> out(assets);
        check(tbf_result_weights(result_.get(), index_, out.data(), assets));
        return out;
    }

    /// "objective", "return", "risk", "value_at_risk", "gap" or another name of tbf_result_value.
    double value(const std::string &name) const {
        double out = 0;
        const tbf_status status = tbf_result_value(result_.get(), index_, detail::text(name), &out);
        if (status == TBF_INVALID_ARGUMENT) detail::refuse("unknown value \"" + name + "\"");
        check(status);
        return out;
    }

private:
    friend class Result;
    Point(std::shared_ptr<const tbf_result> result, std::size_t index)
        : result_(std::move(result)), index_(index) {}

    template <class T>
    T read(tbf_status (*function)(const tbf_result *, std::size_t, T *)) const {
        T out{};
        detail::check(function(result_.get(), index_, &out));
        return out;
    }

    void check(tbf_status status) const {
        if (status == TBF_NO_SOLUTION) throw Error(Status::NoSolution, message());
        detail::check(status);
    }

    std::shared_ptr<const tbf_result> result_;
    std::size_t index_;
};

/// One point for each level asked for, in that order. Any thread may read it.
class Result {
public:
    std::size_t size() const noexcept { return points_.size(); }
    std::vector<Point>::const_iterator begin() const noexcept { return points_.begin(); }
    std::vector<Point>::const_iterator end() const noexcept { return points_.end(); }
    Point operator[](std::size_t index) const {
        if (index >= size()) detail::refuse("there is no point " + std::to_string(index));
        return points_[index];
    }

    StopReason stop_reason() const noexcept { return StopReason{stop_reason_}; }
    std::vector<std::string> warnings() const { return warnings_; }

private:
    friend class Problem;
    explicit Result(const std::shared_ptr<const tbf_result> &result) {
        std::size_t count = 0;
        detail::check(tbf_result_count(result.get(), &count));
        points_.reserve(count);
        for (std::size_t index = 0; index < count; ++index) points_.push_back({result, index});
        detail::check(tbf_result_stop_reason(result.get(), &stop_reason_));
        detail::check(tbf_result_warning_count(result.get(), &count));
        for (std::size_t index = 0; index < count; ++index) {
            const char *warning = nullptr;
            detail::check(tbf_result_warning(result.get(), index, &warning));
            warnings_.emplace_back(warning);
        }
    }

    std::vector<Point> points_;
    std::vector<std::string> warnings_;
    std::int32_t stop_reason_ = TBF_STOP_COMPLETED;
};

/// Rows of numbers and texts under named columns. It outlives its Problem, and any thread may read
/// it. Later versions may add columns, at the end.
class Table {
public:
    struct Column {
        std::string name;
        bool is_text;
    };

    std::size_t rows() const noexcept { return rows_; }
    std::vector<Column> columns() const { return columns_; }

    /// NaN stands for a figure that the row does not have.
    double number(std::size_t row, const std::string &column) const {
        return cell<double>(tbf_table_number, row, column);
    }
    std::string text(std::size_t row, const std::string &column) const {
        return cell<const char *>(tbf_table_text, row, column);
    }

private:
    friend class Problem;
    explicit Table(std::shared_ptr<const tbf_table> table) : table_(std::move(table)) {
        std::size_t count = 0;
        detail::check(tbf_table_size(table_.get(), &rows_, &count));
        for (std::size_t index = 0; index < count; ++index) {
            const char *name = nullptr;
            std::int32_t is_text = 0;
            detail::check(tbf_table_column(table_.get(), index, &name, &is_text));
            columns_.push_back({name, is_text != 0});
        }
    }

    template <class T, class Function>
    T cell(Function function, std::size_t row, const std::string &column) const {
        T out{};
        const tbf_status status = function(table_.get(), row, detail::text(column), &out);
        if (status == TBF_INVALID_ARGUMENT) detail::refuse(fault(row, column));
        detail::check(status);
        return out;
    }

    /// Why a cell cannot be read. A table has no text of its last failure.
    std::string fault(std::size_t row, const std::string &name) const {
        if (row >= rows_) return "there is no row " + std::to_string(row);
        for (const Column &column : columns_) {
            if (column.name != name) continue;
            return "the column \"" + name + "\" holds " + (column.is_text ? "text" : "numbers");
        }
        return "unknown column \"" + name + "\"";
    }

    std::shared_ptr<const tbf_table> table_;
    std::vector<Column> columns_;
    std::size_t rows_ = 0;
};

/// What to send to a broker: a row for each order, and the balance after all of them.
struct Orders {
    Table table;
    double cash_left;
};

/// A market, its constraints and the solver's options. A call that throws changes nothing.
class Problem {
    using Values = const detail::Values &;
    using Indices = const detail::Indices &;

public:
    explicit Problem(std::size_t assets) : Problem() {
        const tbf_status status = tbf_problem_new(assets, &state_->handle);
        if (status == TBF_INVALID_ARGUMENT) {
            detail::refuse("a problem has 1 to 1000000 assets, not " + std::to_string(assets));
        }
        detail::check(status);
    }
    Problem(Problem &&) noexcept = default;
    Problem &operator=(Problem &&) noexcept = default;

    /// An independent copy that shares the memory of the market data, and has no callback.
    Problem clone() const {
        Problem copy;
        call(tbf_problem_clone, &copy.state_->handle);
        return copy;
    }

    // The market.

    std::size_t assets() const { return read<std::size_t>(tbf_problem_assets); }
    template <class Range = std::initializer_list<std::string>>
    void set_asset_names(const Range &names) {
        const std::vector<std::string> strings(std::begin(names), std::end(names));
        std::vector<const char *> texts;
        texts.reserve(strings.size());
        for (const auto &name : strings) texts.push_back(detail::text(name));
        call(tbf_problem_set_asset_names, texts.data(), texts.size());
    }
    void set_returns(Values mean) { per_asset(tbf_problem_set_returns, "mean", mean); }
    void set_covariance(Values covariance) {
        covariance.expect("covariance", assets(), assets());
        call(tbf_problem_set_covariance, covariance.data(), covariance.size());
    }
    /// Returns the relative change that the repair made.
    double set_repaired_covariance(Values covariance) {
        covariance.expect("covariance", assets(), assets());
        return read(tbf_problem_set_repaired_covariance, covariance.data(), covariance.size());
    }
    /// `loadings` has a row for each asset and a column for each factor.
    void set_factor_model(Values loadings, Values factor_covariance, Values specific_variance) {
        const std::size_t factors = loadings.size() / assets();
        loadings.expect("loadings", assets(), factors);
        factor_covariance.expect("factor_covariance", factors, factors);
        specific_variance.expect("specific_variance", assets(), 1);
        call(tbf_problem_set_factor_model, factors, loadings.data(), factor_covariance.data(),
             specific_variance.data());
    }
    /// `returns` has a row for each scenario and a column for each asset. The scenarios are equally
    /// likely unless `probabilities` has one for each.
    void set_scenarios(Values returns) {
        const std::size_t scenarios = rows_of("returns", returns);
        call(tbf_problem_set_scenarios, returns.data(), scenarios, assets(), nullptr);
    }
    void set_scenarios(Values returns, Values probabilities) {
        const std::size_t scenarios = rows_of("returns", returns);
        probabilities.expect("probabilities", scenarios, 1);
        call(tbf_problem_set_scenarios, returns.data(), scenarios, assets(), probabilities.data());
    }
    /// Both take a row for each period, oldest first, and a column for each asset.
    void estimate_from_returns(Values returns) {
        estimate(tbf_problem_estimate_from_returns, "returns", returns);
    }
    void estimate_from_prices(Values prices) {
        estimate(tbf_problem_estimate_from_prices, "prices", prices);
    }
    double estimate_value(const std::string &name) const {
        return read(tbf_problem_estimate_value, detail::text(name));
    }
    std::vector<double> returns() const { return array(tbf_problem_returns, assets()); }
    std::vector<double> covariance() const {
        // Past the limit for a dense matrix, the library refuses before it reads the length.
        return array(tbf_problem_covariance, assets() > 20000 ? 1 : assets() * assets());
    }

    // The mandate.

    void set_cardinality(std::size_t least, std::size_t most) {
        call(tbf_problem_set_cardinality, least, most);
    }
    void set_bounds(double min_weight, double max_weight) {
        call(tbf_problem_set_bounds, min_weight, max_weight);
    }
    void set_asset_bounds(Values min_weight, Values max_weight) {
        min_weight.expect("min_weight", assets(), 1);
        max_weight.expect("max_weight", assets(), 1);
        call(tbf_problem_set_asset_bounds, min_weight.data(), max_weight.data(), assets());
    }
    void require(Indices indices) { call(tbf_problem_require, indices.data(), indices.size()); }
    void exclude(Indices indices) { call(tbf_problem_exclude, indices.data(), indices.size()); }
    void add_group(Indices indices, double min_weight, double max_weight, std::size_t min_held = 0,
                   std::size_t max_held = SIZE_MAX) {
        call(tbf_problem_add_group, indices.data(), indices.size(), min_weight, max_weight,
             min_held, max_held);
    }
    void add_linear(Values coefficients, double lower, double upper) {
        per_asset(tbf_problem_add_linear, "coefficients", coefficients, lower, upper);
    }
    void name_constraint(const std::string &name) {
        call(tbf_problem_name_constraint, detail::text(name));
    }
    void set_benchmark(Values weights) { per_asset(tbf_problem_set_benchmark, "weights", weights); }
    void clear(const std::string &part) { call(tbf_problem_clear, detail::text(part)); }

    // Shorts, cash, concentration and risk limits.

    void set_short_bounds(Values min_size, Values max_size) {
        min_size.expect("min_size", assets(), 1);
        max_size.expect("max_size", assets(), 1);
        call(tbf_problem_set_short_bounds, min_size.data(), max_size.data(), assets());
    }
    void set_budget(double least, double most) { call(tbf_problem_set_budget, least, most); }
    void set_cash_return(double rate) { call(tbf_problem_set_cash_return, rate); }
    void set_gross_limit(double limit) { call(tbf_problem_set_gross_limit, limit); }
    /// `side` is "long" or "short".
    void set_side(const std::string &side, double min_weight, double max_weight,
                  std::size_t min_held = 0, std::size_t max_held = SIZE_MAX) {
        call(tbf_problem_set_side, detail::text(side), min_weight, max_weight, min_held, max_held);
    }
    void set_borrow_costs(Values rates) { per_asset(tbf_problem_set_borrow_costs, "rates", rates); }
    void set_concentration_limit(double threshold, double limit) {
        call(tbf_problem_set_concentration_limit, threshold, limit);
    }
    void add_risk_limit(Values benchmark, double volatility) {
        per_asset(tbf_problem_add_risk_limit, "benchmark", benchmark, volatility);
    }

    // Trading.

    void set_holdings(Values weights) { per_asset(tbf_problem_set_holdings, "weights", weights); }
    void set_turnover_limit(double limit) { call(tbf_problem_set_turnover_limit, limit); }
    void set_trading_costs(Values buy, Values sell) {
        buy.expect("buy", assets(), 1);
        sell.expect("sell", assets(), 1);
        call(tbf_problem_set_trading_costs, buy.data(), sell.data(), assets());
    }
    void set_trade_count_limit(std::size_t most) { call(tbf_problem_set_trade_count_limit, most); }
    void set_min_trades(Values sizes) { per_asset(tbf_problem_set_min_trades, "sizes", sizes); }
    void set_fixed_costs(Values costs) { per_asset(tbf_problem_set_fixed_costs, "costs", costs); }
    void set_market_impact(Values coefficients, double exponent = 1.5) {
        per_asset(tbf_problem_set_market_impact, "coefficients", coefficients, exponent);
    }
    void set_lots(Values weights) { per_asset(tbf_problem_set_lots, "weights", weights); }
    void set_account(Values prices, Values shares, Values lot_sizes, double cash) {
        prices.expect("prices", assets(), 1);
        shares.expect("shares", assets(), 1);
        lot_sizes.expect("lot_sizes", assets(), 1);
        call(tbf_problem_set_account, prices.data(), shares.data(), lot_sizes.data(), assets(),
             cash);
    }

    // The solver.

    /// At a single level, a start makes the search much faster, but can give a slightly worse
    /// portfolio than no start. An "effort" above 1 avoids that.
    void set_start(Values weights) { per_asset(tbf_problem_set_start, "weights", weights); }

    /// Takes an integer, a bool, a real number or a string.
    template <class Value>
    void set_option(const std::string &name, const Value &value) {
        const char *key = detail::text(name);
        if constexpr (std::is_integral_v<Value>) {
            call(tbf_problem_set_option_int, key, static_cast<std::int64_t>(value));
        } else if constexpr (std::is_floating_point_v<Value>) {
            call(tbf_problem_set_option_double, key, static_cast<double>(value));
        } else {
            call(tbf_problem_set_option_string, key, detail::text(std::string(value)));
        }
    }

    /// Takes anything that can be called with a `const Progress &` and returns a Flow or nothing,
    /// or nullptr for no callback. If it throws, the solve stops, and then throws that exception.
    template <class Callback>
    void set_progress_callback(Callback callback) {
        std::function<Flow(const Progress &)> next;
        if constexpr (std::is_constructible_v<decltype(next), Callback>) {
            next = std::move(callback);
        } else {
            static_assert(std::is_void_v<std::invoke_result_t<Callback &, const Progress &>>,
                          "a progress callback returns a tabufolio::Flow or nothing");
            std::function<void(const Progress &)> tell = std::move(callback);
            if (tell) next = [tell](const Progress &now) { return tell(now), Flow::Continue; };
        }
        call([&next, state = state_.get()](tbf_problem *handle) {
            const auto status =
                tbf_problem_set_progress_callback(handle, next ? relay : nullptr, state);
            if (status == TBF_OK) state->callback.swap(next);
            return status;
        });
    }

    Result solve(double lambda) { return run(tbf_solve, lambda); }
    Result solve_frontier(Values lambdas) {
        return run(tbf_solve_frontier, lambdas.data(), lambdas.size());
    }
    Result solve_target_return(Values targets) {
        return run(tbf_solve_target_return, targets.data(), targets.size());
    }
    /// The targets are volatilities, unless the option "risk" is "cvar" or "mad".
    Result solve_target_risk(Values targets) {
        return run(tbf_solve_target_risk, targets.data(), targets.size());
    }
    Result solve_max_sharpe(double risk_free) { return run(tbf_solve_max_sharpe, risk_free); }
    Result solve_max_information_ratio(double hurdle = 0) {
        return run(tbf_solve_max_information_ratio, hurdle);
    }
    Result solve_unconstrained_frontier(std::size_t count) {
        return run(tbf_solve_unconstrained_frontier, count);
    }

    // Any portfolio, such as a Point's.

    Table explain_assets(Values weights) const { return tabulate(tbf_explain_assets, weights); }
    Table explain_factors(Values weights) const { return tabulate(tbf_explain_factors, weights); }
    /// `goal` is "lambda", "target_return", "target_risk", "max_sharpe" or "max_information_ratio".
    Table explain_constraints(Values weights, const std::string &goal, double level) const {
        return tabulate(tbf_explain_constraints, weights, detail::text(goal), level);
    }
    Orders orders(Values weights) const {
        double cash_left = 0;
        Table table = tabulate(tbf_orders, weights, &cash_left);
        return {std::move(table), cash_left};
    }

private:
    friend double frontier_error(const std::string &, const std::string &, Values, Values, Values,
                                 Values);

    struct State {
        tbf_problem *handle = nullptr;
        std::atomic<bool> busy{false};
        std::function<Flow(const Progress &)> callback;
        std::exception_ptr thrown;
        ~State() { tbf_problem_free(handle); }
    };

    /// Extends the library's rule of one call at a time to the State and the text of a failure.
    struct Turn {
        explicit Turn(std::shared_ptr<State> shared) : state(std::move(shared)) {
            if (!state) throw Error(Status::NullPointer, "the problem has been moved from");
            if (state->busy.exchange(true)) {
                throw Error(Status::Busy, "another call is using the problem");
            }
        }
        ~Turn() { state->busy = false; }
        /// Shared, because a callback may destroy the Problem.
        std::shared_ptr<State> state;
    };

    Problem() : state_(std::make_shared<State>()) {}

    /// No exception may pass through the library, so one is held until the solve has returned.
    static std::int32_t relay(const tbf_progress *progress, void *user_data) noexcept {
        State &state = *static_cast<State *>(user_data);
        try {
            return state.thrown || state.callback(Progress(progress)) == Flow::Stop;
        } catch (...) {
            state.thrown = std::current_exception();
            return 1;
        }
    }

    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) const {
        const Turn turn(state_);
        State &state = *turn.state;
        const tbf_status status = function(state.handle, arguments...);
        if (state.thrown) std::rethrow_exception(std::exchange(state.thrown, nullptr));
        if (status != TBF_OK) throw Error(Status{status}, tbf_problem_error(state.handle));
    }

    template <class T = double, class Function, class... Arguments>
    T read(Function function, Arguments... arguments) const {
        T out{};
        call(function, arguments..., &out);
        return out;
    }

    template <class Function>
    std::vector<double> array(Function function, std::size_t size) const {
        std::vector<double> out(size);
        call(function, out.data(), size);
        return out;
    }

    template <class Function, class... Arguments>
    void per_asset(Function function, const char *name, Values values, Arguments... arguments) {
        values.expect(name, assets(), 1);
        call(function, values.data(), values.size(), arguments...);
    }

    /// Refuses a table that has not a column for each asset.
    std::size_t rows_of(const char *name, Values table) const {
        const std::size_t rows = table.size() / assets();
        table.expect(name, rows, assets());
        return rows;
    }

    template <class Function>
    void estimate(Function function, const char *name, Values table) {
        call(function, table.data(), rows_of(name, table), assets());
    }

    /// Owns the handle that `function` makes, even if a callback's exception is thrown after it.
    template <class Handle, class Function, class... Arguments>
    std::shared_ptr<const Handle> own(void (*release)(Handle *), Function function,
                                      Arguments... arguments) const {
        std::unique_ptr<Handle, void (*)(Handle *)> owned(nullptr, release);
        call([&](tbf_problem *problem) {
            Handle *made = nullptr;
            const tbf_status status = function(problem, arguments..., &made);
            owned.reset(made);
            return status;
        });
        return owned;
    }

    template <class Function, class... Arguments>
    Result run(Function function, Arguments... arguments) {
        return Result(own(tbf_result_free, function, arguments...));
    }

    template <class Function, class... Arguments>
    Table tabulate(Function function, Values weights, Arguments... arguments) const {
        weights.expect("weights", assets(), 1);
        return Table(own(tbf_table_free, function, weights.data(), weights.size(), arguments...));
    }

    std::shared_ptr<State> state_;
};

/// The error, in percent, of points against a reference frontier. `measure` is "median", "mean",
/// "risk" or "return", and `axis` is "variance" or "volatility".
inline double frontier_error(const std::string &measure, const std::string &axis,
                             const detail::Values &returns, const detail::Values &variances,
                             const detail::Values &reference_returns,
                             const detail::Values &reference_variances) {
    variances.expect("variances", returns.size(), 1);
    reference_variances.expect("reference_variances", reference_returns.size(), 1);
    return Problem(1).read(tbf_frontier_error, detail::text(measure), detail::text(axis),
                           returns.data(), variances.data(), returns.size(),
                           reference_returns.data(), reference_variances.data(),
                           reference_returns.size());
}

} // namespace tabufolio

#endif // TABUFOLIO_HPP
