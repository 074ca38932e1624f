// Calls into Excel and Windows.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xlcall.hpp"

namespace xl {

// Finds the host's entry point. Call it on the main thread, before anything else here.
bool connect();

// What a call into Excel gave. Excel's memory goes back to it with this object.
class Reply {
public:
    explicit Reply(Function function, const std::vector<const Oper *> &arguments = {});
    Reply(const Reply &) = delete;
    Reply &operator=(const Reply &) = delete;
    ~Reply();

    [[nodiscard]] int status() const { return status_; }
    [[nodiscard]] const Oper &value() const { return value_; }
    [[nodiscard]] bool is(Type type) const { return status_ == Success && value_.type() == type; }

private:
    Oper value_{};
    int status_;
};

Oper number(double value);

// Whether the user has pressed Esc.
bool break_pending() noexcept;

// Whether the Function Arguments dialog is open. It evaluates the formula at every keystroke.
bool in_function_wizard();

// The text of a Str as UTF-8, less any spaces around it.
std::string trimmed_text(const Oper &value);

// Whether a Str holds nothing but spaces.
bool is_blank_text(const Oper &value);

// UTF-8 as Excel's counted string, cut to the length that a cell holds.
std::wstring counted(std::string_view text);

std::string lower_case(std::string_view text);

} // namespace xl
