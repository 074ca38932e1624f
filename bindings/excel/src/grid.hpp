// The values of an argument. Of a reference, only the parts that hold something are read.
//
// Excel copies 32 bytes for each cell that it is asked for, empty or not, and a thread-safe
// function may not ask for a sheet's used range. It may call COUNTA, which copies nothing. So a
// large reference is halved by rows until each band is empty, small or well filled.
#pragma once

#include <exception>
#include <memory>
#include <stdexcept>
#include <vector>

#include "excel.hpp"

namespace addin {

using std::size_t;

// An argument is not calculated yet. Excel calls the function again once it is.
struct Postponed : std::exception {};

// A reference whose values cannot be had.
struct Unreadable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Shape {
    size_t rows, columns;

    // A sheet has more cells than a size_t counts on 32 bits.
    [[nodiscard]] std::uint64_t cells() const { return std::uint64_t{rows} * columns; }
};

class Grid {
public:
    // `given` must outlive this.
    explicit Grid(const xl::Oper &given);

    // Where it is on its sheet, or null if it is not a reference.
    [[nodiscard]] const xl::Area *area() const;
    [[nodiscard]] Shape selected() const { return selected_; }
    // From the first cell on. All that lies outside is empty.
    [[nodiscard]] Shape used() const { return used_; }
    [[nodiscard]] const xl::Oper &at(size_t row, size_t column) const;

private:
    // Consecutive rows, from the first column on.
    struct Band {
        size_t first_row;
        Shape shape;
        const xl::Oper *cells;
    };

    void read(xl::Area part);
    void fetch(const xl::Area &part);
    void add(size_t first_row, const xl::Oper &values);

    const xl::Oper &given_;
    Shape selected_{}, used_{};
    std::vector<Band> bands_; // from the top down
    std::vector<std::unique_ptr<xl::Reply>> fetched_;
};

} // namespace addin
