// A function's arguments as rectangles of cells, each of which knows its address.
#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "grid.hpp"

namespace addin {

// What a formula shows in place of its answer: an error value, and beside it the cause.
struct Failure : std::runtime_error {
    explicit Failure(const std::string &message, xl::Error shown = xl::Error::Value)
        : std::runtime_error(message), error(shown) {}
    xl::Error error;
};

// "a, b or c"
std::string listed(const std::vector<std::string> &choices);

class Argument;

// Counted from an argument's first cell.
struct Place {
    size_t row, column;
};

class Cell {
public:
    Cell(const xl::Oper *value, const Argument *source, Place place = {})
        : value_(value), source_(source), place_(place) {}

    // Text of spaces alone counts as empty, as when a formula gives "".
    [[nodiscard]] bool is_empty() const;
    [[nodiscard]] bool is_text() const { return value_->type() == xl::Str && !is_empty(); }
    [[nodiscard]] bool is_number() const;
    [[nodiscard]] bool is_whole() const;
    [[nodiscard]] bool is_boolean() const { return value_->type() == xl::Bool; }
    [[nodiscard]] bool is_error() const { return value_->type() == xl::Err; }
    [[nodiscard]] bool is_na() const { return is_error() && value_->error == xl::Error::NA; }
    // Text, but neither a number stored as text nor a mark of missing data such as "n/a".
    [[nodiscard]] bool is_label() const;

    // Each of these fails, naming the cell, if it holds anything else.
    [[nodiscard]] double number() const;
    [[nodiscard]] size_t count() const;
    [[nodiscard]] bool flag() const;        // TRUE, FALSE, 1 or 0
    [[nodiscard]] std::string name() const; // text, a whole number, TRUE or FALSE
    [[nodiscard]] std::string key() const { return xl::lower_case(name()); }
    [[nodiscard]] std::string choice(const std::vector<std::string> &choices) const;

    [[nodiscard]] std::string address() const;
    // Fails with "returns: Data!C7 is empty; <reason>".
    [[noreturn]] void refuse(const std::string &reason) const;

private:
    [[nodiscard]] std::uint64_t whole() const;
    [[nodiscard]] std::string content() const;

    const xl::Oper *value_;
    const Argument *source_;
    Place place_;
};

// A view of an argument's cells, which is valid as long as the argument is.
class Range {
public:
    Range(Shape shape, const Argument *source)
        : rows_(shape.rows), columns_(shape.columns), source_(source) {}

    [[nodiscard]] size_t rows() const { return rows_; }
    [[nodiscard]] size_t columns() const { return columns_; }
    [[nodiscard]] size_t size() const { return rows_ * columns_; }
    [[nodiscard]] Cell at(size_t row, size_t column) const;
    // Counts along the rows.
    [[nodiscard]] Cell operator[](size_t i) const { return at(i / columns_, i % columns_); }

    [[nodiscard]] Range transposed() const;
    [[nodiscard]] Range skip(size_t rows, size_t columns) const;
    [[nodiscard]] Range first(size_t rows, size_t columns) const;
    [[nodiscard]] Range row(size_t i) const { return skip(i, 0).first(1, columns_); }
    [[nodiscard]] Range column(size_t i) const { return skip(0, i).first(rows_, 1); }
    // Less the empty rows and columns at its end.
    [[nodiscard]] Range trimmed() const;

    using Test = bool (Cell::*)() const;
    [[nodiscard]] size_t count(Test test) const;
    [[nodiscard]] bool all(Test test) const { return count(test) == size(); }
    [[nodiscard]] bool mostly(Test test) const { return 2 * count(test) > size(); }
    // By rows. Fails at the first cell that is not a number.
    [[nodiscard]] std::vector<double> numbers() const;

    // Fails with "returns: <reason>".
    [[noreturn]] void refuse(const std::string &reason) const;

private:
    [[nodiscard]] Place place(size_t row, size_t column) const;

    Place first_{};
    size_t rows_, columns_;
    bool transposed_ = false;
    const Argument *source_;
};

// One argument: a reference, an array or a single value.
class Argument {
public:
    Argument(const char *name, const xl::Oper *given);
    Argument(const Argument &) = delete;
    Argument &operator=(const Argument &) = delete;

    [[nodiscard]] bool given() const { return given_->type() != xl::Missing; }
    // How many cells were selected, empty ones too.
    [[nodiscard]] std::uint64_t selected_cells() const { return grid_.selected().cells(); }
    [[nodiscard]] Range as_selected() const { return {grid_.selected(), this}; }
    // Its cells, trimmed. There are none if it is omitted or wholly empty.
    [[nodiscard]] Range optional_range() const { return range_; }
    // The same, but fails if there are none.
    [[nodiscard]] Range range() const;
    // Fails unless there is just one.
    [[nodiscard]] Cell cell() const;
    [[nodiscard]] std::string choice(const std::vector<std::string> &choices,
                                     const std::string &if_omitted) const;

    [[nodiscard]] Cell at(Place place) const {
        return {&grid_.at(place.row, place.column), this, place};
    }
    [[nodiscard]] std::string address(Place place) const;
    [[noreturn]] void refuse(const std::string &reason) const;

private:
    [[nodiscard]] Grid read() const;

    const char *name_;
    const xl::Oper *given_;
    Grid grid_;
    Range range_;
};

} // namespace addin
