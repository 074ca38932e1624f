// MdCallBack12, which refuses what Microsoft's documentation says that Excel refuses.

#include <algorithm>
#include <cstdio>

#include "host.hpp"

namespace host {
namespace {

using Arguments = std::vector<const xl::Oper *>;

thread_local Formula *current = nullptr;
SRWLOCK lock = SRWLOCK_INIT;
// The memory behind each value that is lent. It is overwritten as it comes back.
std::map<const void *, Value> lent;

xl::Oper lend(xl::Oper value) {
    Value copy;
    const void *memory = nullptr;
    if (value.tag == xl::Str) {
        copy.cells.resize(1 + value.text[0] * sizeof(wchar_t) / sizeof(xl::Oper));
        auto *text = reinterpret_cast<wchar_t *>(copy.cells.data());
        std::copy_n(value.text, 1 + value.text[0], text);
        memory = value.text = text;
    } else if (value.tag == xl::Multi) {
        const auto count = std::ptrdiff_t{value.array.rows} * value.array.columns;
        copy.cells.assign(value.array.cells, value.array.cells + count);
        memory = value.array.cells = copy.cells.data();
    }
    const Locked locked(lock);
    if (memory != nullptr) lent.emplace(memory, std::move(copy));
    return value;
}

xl::Oper lend(const std::wstring &text) {
    std::wstring counted = static_cast<wchar_t>(text.size()) + text;
    xl::Oper value{};
    value.tag = xl::Str;
    value.text = counted.data();
    return lend(value);
}

void take_back(const xl::Oper &value) {
    if (value.tag != xl::Str && value.tag != xl::Multi) return;
    const Locked locked(lock);
    const auto entry = lent.find(value.tag == xl::Str ? static_cast<void *>(value.text)
                                                      : static_cast<void *>(value.array.cells));
    if (entry == lent.end()) violation("xlFree of memory that is not Excel's");
    for (xl::Oper &cell : entry->second.cells) SecureZeroMemory(&cell, sizeof cell);
    lent.erase(entry);
}

const Value &reference(const Arguments &arguments) {
    for (const auto &argument : *current->arguments) {
        const bool refers = argument->oper.tag == xl::Ref || argument->oper.tag == xl::SRef;
        if (refers && arguments.size() == 1 && arguments[0] == &argument->oper) return *argument;
    }
    violation("one of the formula's references was expected");
}

int in_formula(xl::Function function, const Arguments &arguments, xl::Oper &result) {
    if (function == xl::Function::Coerce) {
        if (current->uncalculated) {
            current->callbacks_disabled = true;
            return xl::Uncalculated;
        }
        result = lend(reference(arguments).parts[0]->oper);
    } else if (function == xl::Function::SheetName) {
        result = lend(reference(arguments).sheet);
    } else if (function == xl::Function::Abort && arguments.empty()) {
        result.tag = xl::Bool;
        result.integer = current->escape_at == 1 ? 1 : 0;
        if (current->escape_at > 1) current->escape_at--;
    } else {
        violation("a call that is not thread-safe");
    }
    return xl::Success;
}

double register_function(const Arguments &arguments) {
    if (arguments.size() < 10 || text_of(*arguments[0]) != state().path) violation("xlfRegister");
    Registration entry{text_of(*arguments[3]), text_of(*arguments[1]), text_of(*arguments[2]), ""};
    for (const xl::Oper *argument : arguments) {
        entry.described += (entry.described.empty() ? "[" : ",") + json(*argument);
    }
    entry.described += "]";
    auto &functions = state().functions;
    std::size_t id = 0;
    while (id < functions.size() && functions[id].name != entry.name) id++;
    functions.resize(std::max(functions.size(), id + 1));
    functions[id] = entry;
    return static_cast<double>(id);
}

void in_command(xl::Function function, const Arguments &arguments, xl::Oper &result) {
    result.tag = xl::Bool;
    result.integer = 1;
    if (function == xl::Function::GetName) {
        result = lend(state().path);
    } else if (function == xl::Function::Register) {
        result.number = register_function(arguments);
        result.tag = xl::Num;
    } else if (function == xl::Function::Unregister && arguments.size() == 1) {
        state().functions.at(static_cast<std::size_t>(arguments[0]->number)).registered = false;
    } else if (function == xl::Function::SetName && arguments.size() == 1) {
        for (auto &entry : state().functions) entry.named &= entry.name != text_of(*arguments[0]);
    } else {
        violation("a call that is out of place, or from a thread that is not Excel's");
    }
}

} // namespace

State &state() {
    static State one;
    return one;
}

void set_formula(Formula *formula) { current = formula; }

std::size_t lent_values() {
    const Locked locked(lock);
    return lent.size();
}

void violation(const char *what) {
    std::fprintf(stderr, "host: %s\n", what);
    std::fflush(stderr);
    TerminateProcess(GetCurrentProcess(), 1);
    std::abort();
}

extern "C" __declspec(dllexport) int MdCallBack12(xl::Function function, int count,
                                                  const xl::Oper *const *given, xl::Oper *result) {
    const Arguments arguments(given, given + count);
    if (function == xl::Function::Free) {
        for (const xl::Oper *value : arguments) take_back(*value);
        return xl::Success;
    }
    if (current == nullptr) {
        in_command(function, arguments, *result);
        return xl::Success;
    }
    if (current->callbacks_disabled) violation("only xlFree may be called now");
    return in_formula(function, arguments, *result);
}

} // namespace host
