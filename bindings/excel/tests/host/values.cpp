// Values come as words and go back as JSON:
//
//   n BITS | i N | b 0/1 | e CODE | s LENGTH UNIT... | _ (empty) | m (omitted)
//   a ROWS COLUMNS VALUE...
//   r AREAS FIRST_ROW LAST_ROW FIRST_COLUMN LAST_COLUMN SHEET COUNT (ROW COLUMN VALUE)...
//
// A reference lists the cells that are filled. With a SHEET of m, it is on the caller's own.

#include <charconv>
#include <cmath>
#include <cstring>
#include <istream>

#include "host.hpp"

namespace host {
namespace {

void read_array(std::istream &in, Value &value) {
    const int rows = next<int>(in);
    const int columns = next<int>(in);
    for (int i = 0; i < rows * columns; i++) {
        value.cells.push_back(value.parts.emplace_back(read_value(in))->oper);
    }
    value.oper.tag = xl::Multi;
    value.oper.array = {value.cells.data(), rows, columns};
}

void read_reference(std::istream &in, Value &value) {
    value.areas = {next<std::uint16_t>(in),
                   {next<int>(in), next<int>(in), next<int>(in), next<int>(in)}};
    const auto sheet = read_value(in);
    for (int count = next<int>(in); count > 0; count--) {
        const std::pair place{next<int>(in), next<int>(in)};
        value.filled[place] = value.parts.emplace_back(read_value(in))->oper;
    }
    if (sheet->oper.tag == xl::Missing) {
        value.oper.tag = xl::SRef;
        value.oper.local = value.areas;
    } else {
        value.sheet = L"[Book1]" + text_of(sheet->oper);
        value.oper.tag = xl::Ref;
        // Each has a sheet to itself, so that the tests need not keep their ranges apart.
        value.oper.reference = {&value.areas, reinterpret_cast<std::uintptr_t>(&value)};
    }
}

} // namespace

std::unique_ptr<Value> read_value(std::istream &in) {
    auto value = std::make_unique<Value>();
    xl::Oper &oper = value->oper;
    const char kind = next<char>(in);
    if (kind == 'n') {
        const auto bits = next<std::uint64_t>(in);
        std::memcpy(&oper.number, &bits, sizeof bits);
        oper.tag = xl::Num;
    } else if (kind == 'i' || kind == 'b' || kind == 'e') {
        oper.integer = next<int>(in);
        oper.tag = kind == 'i' ? xl::Int : kind == 'b' ? xl::Bool : xl::Err;
    } else if (kind == 's') {
        const int length = next<int>(in);
        value->text.push_back(static_cast<wchar_t>(length));
        for (int i = 0; i < length; i++) value->text.push_back(static_cast<wchar_t>(next<int>(in)));
        value->text += L"past the end"; // Excel's strings have no terminator
        oper.text = value->text.data();
        oper.tag = xl::Str;
    } else if (kind == 'a') {
        read_array(in, *value);
    } else if (kind == 'r') {
        read_reference(in, *value);
    } else {
        oper.tag = kind == 'm' ? xl::Missing : xl::Nil;
    }
    return value;
}

std::wstring text_of(const xl::Oper &value) {
    if (value.type() != xl::Str || value.text[0] > xl::max_text) violation("text was expected");
    return {value.text + 1, value.text[0]};
}

std::string json(const std::wstring &text) {
    std::string out = "\"";
    for (const wchar_t unit : text) {
        out += "\\u";
        for (int shift = 12; shift >= 0; shift -= 4) out += "0123456789abcdef"[unit >> shift & 15];
    }
    return out + "\"";
}

std::string json(const xl::Oper &value) {
    if (value.type() == xl::Str) return json(text_of(value));
    if (value.type() == xl::Err) return "{\"error\":" + std::to_string(value.integer) + "}";
    if (value.type() == xl::Num) {
        if (!std::isfinite(value.number)) violation("a cell cannot hold that number");
        char digits[32];
        return {digits,
                std::to_chars(digits, std::end(digits), value.number, std::chars_format::scientific)
                    .ptr};
    }
    if (value.type() != xl::Multi) violation("a cell would show this type as 0");
    std::string out;
    const xl::Oper *cell = value.array.cells;
    for (int row = 0; row < value.array.rows; row++) {
        for (int column = 0; column < value.array.columns; column++, cell++) {
            if (cell->tag != cell->type() || cell->tag == xl::Multi) violation("a bad array cell");
            out += (column > 0 ? "," : row > 0 ? "],[" : "[[") + json(*cell);
        }
    }
    if (out.empty()) violation("an array has no cells");
    return out + "]]";
}

} // namespace host
