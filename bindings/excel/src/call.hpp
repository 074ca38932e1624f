// One call of a worksheet function, and the boundary that keeps exceptions from Excel.
#pragma once

#include <initializer_list>
#include <map>
#include <string_view>

#include "catalogue.hpp"
#include "spill.hpp"

namespace addin {

using Given = const xl::Oper *;

// The arguments, by their names in the catalogue.
class Call {
public:
    Call(const catalogue::Function &function, std::initializer_list<Given> given);

    const Argument &operator[](std::string_view name) const { return arguments_.at(name); }

private:
    std::map<std::string_view, Argument> arguments_;
};

// Runs `body`. A failure becomes two cells: an error value, and its cause.
xl::Oper *respond(const catalogue::Function &function, Answer (*body)(const Call &),
                  std::initializer_list<Given> given) noexcept;

} // namespace addin
