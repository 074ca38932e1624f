#include "spill.hpp"

#include <cmath>

namespace addin {

Spill::Spill(size_t rows, size_t columns) : xl::Oper{}, columns_(columns) {
    if (rows > xl::max_rows || columns > xl::max_columns) {
        throw Failure("the answer has " + std::to_string(rows) + " rows and " +
                      std::to_string(columns) + " columns, which no sheet holds");
    }
    if (Shape{rows, columns}.cells() > cells_.max_size()) throw std::bad_alloc();
    xl::Oper blank{};
    blank.tag = xl::Str;
    blank.text = &no_text_;
    cells_.assign(rows * columns, blank);
    tag = xl::Multi;
    array = {cells_.data(), static_cast<std::int32_t>(rows), static_cast<std::int32_t>(columns)};
}

void Spill::set(size_t row, size_t column, const Value &value) {
    xl::Oper &cell = cells_.at(row * columns_ + column);
    const double *figure = std::get_if<double>(&value);
    if (const auto *words = std::get_if<std::string>(&value)) {
        cell.text = texts_.emplace_front(xl::counted(*words)).data();
        cell.tag = xl::Str;
    } else if (figure != nullptr && std::isfinite(*figure)) {
        cell = xl::number(*figure);
    } else {
        cell.error = figure != nullptr ? xl::Error::NA : std::get<xl::Error>(value);
        cell.tag = xl::Err;
    }
}

Answer Spill::of(const Value &value) {
    auto spill = std::make_unique<Spill>(1, 1);
    spill->set(0, 0, value);
    return spill;
}

xl::Oper *Spill::hand_over(Answer spill) {
    xl::Oper &whole = *spill;
    if (spill->cells_.size() == 1) whole = spill->cells_[0];
    whole.tag |= xl::addin_frees;
    return spill.release();
}

} // namespace addin
