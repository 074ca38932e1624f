// What a function returns: a table that owns its memory until Excel calls xlAutoFree12.
#pragma once

#include <forward_list>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "range.hpp"

namespace addin {

// A number that is not finite shows as #N/A, which a chart leaves out.
using Value = std::variant<double, std::string, xl::Error>;

class Spill : private xl::Oper {
public:
    // Every cell starts as "", because Excel shows an empty one as 0.
    Spill(size_t rows, size_t columns);

    void set(size_t row, size_t column, const Value &value);

    static std::unique_ptr<Spill> of(const Value &value);
    static xl::Oper *hand_over(std::unique_ptr<Spill> spill);
    static void take_back(xl::Oper *handed) { delete static_cast<Spill *>(handed); }

private:
    size_t columns_;
    wchar_t no_text_ = 0;
    std::vector<xl::Oper> cells_;
    std::forward_list<std::wstring> texts_;
};

using Answer = std::unique_ptr<Spill>;

} // namespace addin
