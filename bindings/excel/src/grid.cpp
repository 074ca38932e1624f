#include "grid.hpp"

#include <algorithm>

namespace addin {
namespace {

// A part this small is read without a look at what it holds.
constexpr std::uint64_t few_cells = 1024;
// A larger one is read once it has at most this many cells for each that is filled.
constexpr double cells_per_filled_cell = 4;
// As numbers these would be 2 GB, and no larger table is walked through, however empty.
constexpr std::uint64_t max_used_cells = std::uint64_t{1} << 28U;

Shape shape_of(const xl::Area &area) {
    return {static_cast<size_t>(area.last_row - area.first_row) + 1,
            static_cast<size_t>(area.last_column - area.first_column) + 1};
}

// Calls `function` on a part of the sheet that `reference` is on.
std::unique_ptr<xl::Reply> ask(xl::Function function, xl::Oper reference, const xl::Area &part) {
    xl::Areas areas{1, part};
    reference.tag = reference.type();
    if (reference.tag == xl::SRef) {
        reference.local = areas;
    } else {
        reference.reference.areas = &areas;
    }
    auto reply = std::make_unique<xl::Reply>(function, std::vector<const xl::Oper *>{&reference});
    if ((reply->status() & (xl::Uncalculated | xl::Aborted)) != 0) throw Postponed();
    return reply;
}

// The cells that hold anything, "" and errors too. If Excel does not say, all of them may.
double filled_cells(const xl::Oper &reference, const xl::Area &part) {
    const auto count = ask(xl::Function::CountA, reference, part);
    return count->is(xl::Num) ? count->value().number : static_cast<double>(shape_of(part).cells());
}

// By bisection, for a part that is not empty.
std::int32_t last_filled_column(const xl::Oper &reference, xl::Area candidates) {
    while (candidates.first_column < candidates.last_column) {
        xl::Area right = candidates;
        right.first_column = (candidates.first_column + candidates.last_column + 1) / 2;
        if (filled_cells(reference, right) > 0) {
            candidates = right;
        } else {
            candidates.last_column = right.first_column - 1;
        }
    }
    return candidates.last_column;
}

} // namespace

Grid::Grid(const xl::Oper &given) : given_(given) {
    if (given.type() == xl::Ref && given.reference.areas->count != 1) {
        throw Unreadable("the selection has several areas; select one rectangle");
    }
    const xl::Area *whole = area();
    if (whole == nullptr) {
        add(0, given);
        selected_ = used_;
        return;
    }
    selected_ = shape_of(*whole);
    read(*whole);
    if (used_.cells() > max_used_cells) {
        throw Unreadable("the cells that are used span too large a table; select the data alone");
    }
}

const xl::Area *Grid::area() const {
    if (given_.type() == xl::SRef) return &given_.local.first;
    return given_.type() == xl::Ref ? &given_.reference.areas->first : nullptr;
}

const xl::Oper &Grid::at(size_t row, size_t column) const {
    static constexpr xl::Oper empty{{}, xl::Nil};
    const auto starts_below = [](size_t sought, const Band &band) {
        return sought < band.first_row;
    };
    const auto next = std::upper_bound(bands_.begin(), bands_.end(), row, starts_below);
    if (next == bands_.begin()) return empty;
    const auto &[first_row, shape, cells] = *std::prev(next);
    if (row - first_row >= shape.rows || column >= shape.columns) return empty;
    return cells[(row - first_row) * shape.columns + column];
}

void Grid::read(xl::Area part) {
    if (shape_of(part).cells() <= few_cells) return fetch(part);
    const double filled = filled_cells(given_, part);
    if (filled == 0) return;
    const auto is_well_filled = [&] {
        return static_cast<double>(shape_of(part).cells()) <= cells_per_filled_cell * filled;
    };
    if (!is_well_filled()) part.last_column = last_filled_column(given_, part);
    if (is_well_filled() || part.first_row == part.last_row) return fetch(part);

    xl::Area upper = part;
    xl::Area lower = part;
    upper.last_row = (part.first_row + part.last_row) / 2;
    lower.first_row = upper.last_row + 1;
    read(upper);
    read(lower);
}

void Grid::fetch(const xl::Area &part) {
    const xl::Reply &values = *fetched_.emplace_back(ask(xl::Function::Coerce, given_, part));
    if (values.status() != xl::Success) throw Unreadable("Excel could not read the range");
    add(static_cast<size_t>(part.first_row - area()->first_row), values.value());
}

void Grid::add(size_t first_row, const xl::Oper &values) {
    Band band{first_row, {1, 1}, &values};
    if (values.type() == xl::Multi) {
        band.shape = {static_cast<size_t>(values.array.rows),
                      static_cast<size_t>(values.array.columns)};
        band.cells = values.array.cells;
    }
    bands_.push_back(band);
    used_ = {first_row + band.shape.rows, std::max(used_.columns, band.shape.columns)};
}

} // namespace addin
