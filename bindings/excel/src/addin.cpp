// What Excel calls to open, describe and close the add-in.

#include <utility>

#include "call.hpp"

namespace addin {
namespace {

constexpr const char *title = "Tabufolio";

// Excel's number for each function that is registered. Only the main thread opens and closes.
std::array<std::optional<double>, catalogue::functions.size()> registered;
bool removed = false;

// The arguments of a call into Excel.
class Values {
public:
    void add(const xl::Oper &value) { pointers_.push_back(&values_.emplace_front(value)); }

    void add(const std::string &text) {
        xl::Oper value{};
        value.tag = xl::Str;
        value.text = texts_.emplace_front(xl::counted(text)).data();
        add(value);
    }

    [[nodiscard]] const std::vector<const xl::Oper *> &pointers() const { return pointers_; }

private:
    std::forward_list<std::wstring> texts_;
    std::forward_list<xl::Oper> values_;
    std::vector<const xl::Oper *> pointers_;
};

std::optional<double> register_function(const xl::Oper &path, const catalogue::Function &function) {
    // Q returns a value. U takes a reference as it is, so that a message can name a cell.
    std::string types = "Q";
    std::string names;
    for (const auto &parameter : function.parameters) {
        if (parameter.name == nullptr) break;
        types += "U";
        names += (names.empty() ? "" : ",") + std::string(parameter.name);
    }
    Values values;
    values.add(path);
    values.add(function.symbol);
    values.add(types + "$"); // thread-safe
    values.add(function.name);
    values.add(names);
    values.add(xl::number(1)); // a worksheet function
    values.add(title);         // its category
    values.add("");            // no shortcut
    values.add("");            // no help file
    values.add(function.help);
    for (const auto &parameter : function.parameters) {
        if (parameter.name != nullptr) values.add(parameter.help);
    }
    values.add(""); // or else Excel cuts the last help text short

    const xl::Reply id(xl::Function::Register, values.pointers());
    return id.is(xl::Num) ? std::optional(id.value().number) : std::nullopt;
}

bool open() {
    removed = false;
    if (!xl::connect()) return false;
    const xl::Reply path(xl::Function::GetName);
    if (!path.is(xl::Str)) return false;
    for (size_t i = 0; i < registered.size(); i++) {
        registered[i] = register_function(path.value(), *catalogue::functions[i]);
    }
    return std::count(registered.begin(), registered.end(), std::nullopt) == 0;
}

// Excel also closes the add-in when the user begins to quit, and the user may then cancel. So the
// functions go only if it was removed in the Add-ins dialog; otherwise Excel drops them itself.
void close() {
    for (size_t i = 0; removed && i < registered.size(); i++) {
        if (!registered[i]) continue;
        const xl::Oper id = xl::number(*std::exchange(registered[i], std::nullopt));
        Values name;
        name.add(catalogue::functions[i]->name);
        const xl::Reply unregistered(xl::Function::Unregister, {&id});
        const xl::Reply name_deleted(xl::Function::SetName, name.pointers());
    }
}

} // namespace

extern "C" {

__declspec(dllexport) int __stdcall xlAutoOpen() {
    try {
        return open() ? 1 : 0;
    } catch (...) {
        return 0;
    }
}

__declspec(dllexport) int __stdcall xlAutoRemove() {
    removed = true;
    return 1;
}

__declspec(dllexport) int __stdcall xlAutoClose() {
    try {
        close();
    } catch (...) { // Excel unregisters whatever is left.
    }
    return 1;
}

__declspec(dllexport) void __stdcall xlAutoFree12(xl::Oper *value) { Spill::take_back(value); }

// Action 1 asks for the name to show in the Add-ins dialog. This may come before xlAutoOpen.
__declspec(dllexport) xl::Oper *__stdcall xlAddInManagerInfo12(const xl::Oper *action) {
    static wchar_t name[] = L"\x09Tabufolio";
    static xl::Oper answer;
    const Cell asked(action, nullptr);
    if (asked.is_number() && asked.number() == 1) {
        answer.tag = xl::Str;
        answer.text = name;
    } else {
        answer.tag = xl::Err;
        answer.error = xl::Error::Value;
    }
    return &answer;
}

} // extern "C"

} // namespace addin

#ifdef __GLIBCXX__
// GCC's C++ library sets memory aside for exceptions as it loads, and frees it only when asked.
namespace __gnu_cxx { // NOLINT(bugprone-reserved-identifier)
void __freeres();     // NOLINT(bugprone-reserved-identifier)
[[gnu::destructor]] static void free_exception_reserve() { __freeres(); }
} // namespace __gnu_cxx
#endif
