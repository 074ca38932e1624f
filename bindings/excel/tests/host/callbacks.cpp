// MdCallBack12, which refuses what Microsoft's documentation says that Excel refuses.

#include <algorithm>
#include <cstdio>

#include "host.hpp"

namespace host {
namespace {

using Arguments = std::vector<const xl::Oper *>;

// Excel too has only so much memory: here 2 GB, or 512 MB on 32 bits.
constexpr std::uint64_t max_copied_cells = std::uint64_t{1} << (sizeof(void *) == 8 ? 26U : 24U);

thread_local Formula *current = nullptr;
SRWLOCK lock = SRWLOCK_INIT;
// The memory behind each value that is lent. It is overwritten as it comes back.
std::map<const void *, Value> lent;

void record_loan(Value copy) {
    const Locked locked(lock);
    const void *memory = copy.cells.data();
    lent.emplace(memory, std::move(copy));
}

xl::Oper lend(xl::Oper value) {
    if (value.tag != xl::Str) return value;
    Value copy;
    copy.cells.resize(1 + value.text[0] * sizeof(wchar_t) / sizeof(xl::Oper));
    auto *text = reinterpret_cast<wchar_t *>(copy.cells.data());
    std::copy_n(value.text, 1 + value.text[0], text);
    value.text = text;
    record_loan(std::move(copy));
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

bool contains(const xl::Area &outer, const xl::Area &inner) {
    return outer.first_row <= inner.first_row && inner.first_row <= inner.last_row &&
           inner.last_row <= outer.last_row && outer.first_column <= inner.first_column &&
           inner.first_column <= inner.last_column && inner.last_column <= outer.last_column;
}

struct Part {
    const Value &whole;
    xl::Area area;
};

// Excel would read other cells too, but would not calculate the formula again when they change.
Part reference(const Arguments &arguments) {
    if (arguments.size() != 1) violation("one argument was expected");
    const xl::Oper &asked = *arguments[0];
    if (asked.tag != xl::Ref && asked.tag != xl::SRef) violation("a reference was expected");
    const xl::Areas &areas = asked.tag == xl::Ref ? *asked.reference.areas : asked.local;
    for (const auto &argument : *current->arguments) {
        const xl::Oper &given = argument->oper;
        const bool same_sheet =
            given.tag == asked.tag &&
            (asked.tag == xl::SRef || given.reference.sheet == asked.reference.sheet);
        if (same_sheet && areas.count == 1 && contains(argument->areas.first, areas.first)) {
            return {*argument, areas.first};
        }
    }
    violation("a part of one of the formula's references was expected");
}

template <class Visit>
void for_each_filled(const Part &part, Visit visit) {
    const auto &[first_row, last_row, first_column, last_column] = part.area;
    const auto end = part.whole.filled.upper_bound({last_row, last_column});
    for (auto cell = part.whole.filled.lower_bound({first_row, 0}); cell != end; ++cell) {
        const auto [row, column] = cell->first;
        if (column < first_column || column > last_column) continue;
        visit(row - first_row, column - first_column, cell->second);
    }
}

int coerce(const Part &part, xl::Oper &result) {
    const int rows = part.area.last_row - part.area.first_row + 1;
    const int columns = part.area.last_column - part.area.first_column + 1;
    const auto count = static_cast<std::uint64_t>(std::int64_t{rows} * columns);
    if (count > max_copied_cells) return xl::Failed;
    current->cells_copied += count;
    Value copy;
    copy.cells.assign(static_cast<std::size_t>(count), {{}, xl::Nil});
    xl::Oper *cells = copy.cells.data();
    for_each_filled(part, [&](std::ptrdiff_t row, int column, const xl::Oper &cell) {
        cells[row * columns + column] = cell;
    });
    if (count == 1) {
        result = lend(cells[0]);
    } else {
        result.tag = xl::Multi;
        result.array = {cells, rows, columns};
        record_loan(std::move(copy));
    }
    return xl::Success;
}

int count_filled(const Part &part, xl::Oper &result) {
    if (current->refuses_counta) return xl::Failed;
    result.tag = xl::Num;
    result.number = 0;
    for_each_filled(part, [&](int, int, const xl::Oper &) { result.number++; });
    return xl::Success;
}

int in_formula(xl::Function function, const Arguments &arguments, xl::Oper &result) {
    if (function == xl::Function::Coerce || function == xl::Function::CountA) {
        if (current->uncalculated_at > 0 && --current->uncalculated_at == 0) {
            current->callbacks_disabled = true;
            return xl::Uncalculated;
        }
        const auto look = function == xl::Function::Coerce ? coerce : count_filled;
        return look(reference(arguments), result);
    }
    if (function == xl::Function::SheetName) {
        result = lend(reference(arguments).whole.sheet);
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

extern "C" __declspec(dllexport) int __stdcall MdCallBack12(xl::Function function, int count,
                                                            const xl::Oper *const *given,
                                                            xl::Oper *result) {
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
