#include "range.hpp"

namespace addin {
namespace {

std::string column_letters(size_t column) {
    std::string letters;
    for (size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
        letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
    }
    return letters;
}

// "Data!". Excel gives "[Book1]Data", and a sheet's own name cannot hold a bracket.
std::string sheet_prefix(const xl::Oper *reference) {
    const xl::Reply sheet(xl::Function::SheetName, {reference});
    if (!sheet.is(xl::Str)) return "";
    const std::string name = xl::trimmed_text(sheet.value());
    return name.substr(name.rfind(']') + 1) + "!";
}

} // namespace

Place Range::place(size_t row, size_t column) const {
    if (transposed_) std::swap(row, column);
    return {first_.row + row, first_.column + column};
}

Cell Range::at(size_t row, size_t column) const { return source_->at(place(row, column)); }

Range Range::transposed() const {
    Range view = *this;
    std::swap(view.rows_, view.columns_);
    view.transposed_ = !transposed_;
    return view;
}

Range Range::skip(size_t rows, size_t columns) const {
    Range view = first(rows_ - std::min(rows, rows_), columns_ - std::min(columns, columns_));
    if (view.size() > 0) view.first_ = place(rows, columns);
    return view;
}

Range Range::first(size_t rows, size_t columns) const {
    Range view = *this;
    view.rows_ = std::min(rows, rows_);
    view.columns_ = std::min(columns, columns_);
    return view;
}

Range Range::trimmed() const {
    Range view = *this;
    while (view.rows_ > 0 && view.row(view.rows_ - 1).all(&Cell::is_empty)) view.rows_--;
    while (view.columns_ > 0 && view.column(view.columns_ - 1).all(&Cell::is_empty))
        view.columns_--;
    return view;
}

size_t Range::count(Test test) const {
    size_t passed = 0;
    for (size_t i = 0; i < size(); i++) passed += ((*this)[i].*test)() ? 1 : 0;
    return passed;
}

std::vector<double> Range::numbers() const {
    std::vector<double> values(size());
    for (size_t i = 0; i < size(); i++) values[i] = (*this)[i].number();
    return values;
}

void Range::refuse(const std::string &reason) const { source_->refuse(reason); }

Argument::Argument(const char *name, const xl::Oper *given)
    : name_(name), given_(given), grid_(read()), range_(Range(grid_.used(), this).trimmed()) {
    // The failure of another of the add-in's functions: pass on its cause.
    if (range_.rows() == 1 && range_.columns() == 2 && range_[0].is_error() &&
        range_[1].is_text()) {
        range_[0].refuse(range_[1].name());
    }
}

Grid Argument::read() const {
    try {
        return Grid(*given_);
    } catch (const Unreadable &cause) {
        refuse(cause.what());
    }
}

Range Argument::range() const {
    if (!given()) refuse("this argument is needed");
    if (range_.size() == 0) refuse(address({}) + " is empty");
    return range_;
}

Cell Argument::cell() const {
    if (range().size() > 1) {
        refuse("one value is needed, not " + std::to_string(range_.size()));
    }
    return range_[0];
}

std::string Argument::choice(const std::vector<std::string> &choices,
                             const std::string &if_omitted) const {
    return given() ? cell().choice(choices) : if_omitted;
}

std::string Argument::address(Place place) const {
    const auto [row, column] = place;
    const xl::Area *area = grid_.area();
    if (area == nullptr) {
        if (selected_cells() == 1) return "the value";
        return "row " + std::to_string(row + 1) + ", column " + std::to_string(column + 1);
    }
    return (given_->type() == xl::SRef ? "" : sheet_prefix(given_)) +
           column_letters(static_cast<size_t>(area->first_column) + column) +
           std::to_string(static_cast<size_t>(area->first_row) + row + 1);
}

void Argument::refuse(const std::string &reason) const { throw Failure(name_ + (": " + reason)); }

} // namespace addin
