#include <charconv>
#include <cmath>

#include "range.hpp"

namespace addin {
namespace {

std::string error_name(xl::Error error) {
    switch (error) {
    case xl::Error::Null: return "#NULL!";
    case xl::Error::Div0: return "#DIV/0!";
    case xl::Error::Value: return "#VALUE!";
    case xl::Error::Ref: return "#REF!";
    case xl::Error::Name: return "#NAME?";
    case xl::Error::Num: return "#NUM!";
    case xl::Error::NA: return "#N/A";
    }
    return "an error";
}

// "0.5", "-1,5" and "3%". Digits alone may be a ticker or a date, and so may "31.12.2020".
bool spells_number(const std::string &text) {
    const auto count = [&](char c) { return std::count(text.begin(), text.end(), c); };
    const bool numeric = text.find_first_not_of("0123456789+-.,% e") == std::string::npos &&
                         text.find_first_of("0123456789") != std::string::npos;
    return numeric && (count('.') + count(',') == 1 || text.back() == '%' || text.front() == '-');
}

bool marks_missing(const std::string &text) {
    constexpr const char *marks[] = {"n/a", "na", "n.a.", "nan", "null", "none", "-", "--", "."};
    return text.rfind("#n/a", 0) == 0 ||
           std::find(std::begin(marks), std::end(marks), text) != std::end(marks);
}

} // namespace

std::string listed(const std::vector<std::string> &choices) {
    std::string text;
    for (size_t i = 0; i < choices.size(); i++) {
        text += (i == 0 ? "" : i + 1 < choices.size() ? ", " : " or ") + choices[i];
    }
    return text;
}

bool Cell::is_empty() const {
    const auto type = value_->type();
    return type == xl::Nil || type == xl::Missing ||
           (type == xl::Str && xl::is_blank_text(*value_));
}

bool Cell::is_number() const {
    return value_->type() == xl::Int ||
           (value_->type() == xl::Num && std::isfinite(value_->number));
}

bool Cell::is_whole() const {
    return is_number() && number() >= 0 && number() < 1e15 && number() == std::floor(number());
}

bool Cell::is_label() const { return is_text() && !spells_number(key()) && !marks_missing(key()); }

double Cell::number() const {
    if (!is_number()) refuse("a number is needed");
    return value_->type() == xl::Int ? value_->integer : value_->number;
}

std::uint64_t Cell::whole() const {
    if (!is_whole()) refuse("a whole number, 0 or more, is needed");
    return static_cast<std::uint64_t>(number());
}

size_t Cell::count() const {
    // On 32 bits a greater count means the same as the greatest: no limit, or too many.
    return static_cast<size_t>(std::min<std::uint64_t>(whole(), SIZE_MAX));
}

bool Cell::flag() const {
    if (is_boolean()) return value_->integer != 0;
    if (!is_whole() || number() > 1) refuse("TRUE or FALSE is needed");
    return number() == 1;
}

std::string Cell::name() const {
    if (is_boolean()) return flag() ? "TRUE" : "FALSE";
    if (is_whole()) return std::to_string(whole());
    if (!is_text()) refuse("a name is needed");
    return xl::trimmed_text(*value_);
}

std::string Cell::choice(const std::vector<std::string> &choices) const {
    const auto found = std::find(choices.begin(), choices.end(), is_text() ? key() : "");
    if (found == choices.end()) refuse("it must be " + listed(choices));
    return *found;
}

std::string Cell::content() const {
    if (is_empty()) return "is empty";
    if (is_error()) return "is " + error_name(value_->error);
    if (is_text()) return "is the text \"" + name() + "\"";
    if (is_boolean()) return value_->integer != 0 ? "is TRUE" : "is FALSE";
    if (!is_number()) return "is not a finite number";
    char digits[32];
    return "is " + std::string(digits, std::to_chars(digits, std::end(digits), number()).ptr);
}

std::string Cell::address() const { return source_->address(place_); }

void Cell::refuse(const std::string &reason) const {
    source_->refuse(address() + " " + content() + "; " + reason);
}

} // namespace addin
