#include "excel.hpp"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

namespace xl {
namespace {

// Written as the add-in opens, and only read after that.
Callback callback = nullptr;
DWORD main_thread = 0;

std::string narrow(std::wstring_view text) {
    const int length = static_cast<int>(text.size());
    const auto convert = [&](char *out, int room) {
        return WideCharToMultiByte(CP_UTF8, 0, text.data(), length, out, room, nullptr, nullptr);
    };
    std::string out(static_cast<std::size_t>(convert(nullptr, 0)), '\0');
    convert(out.data(), static_cast<int>(out.size()));
    return out;
}

std::wstring widen(std::string_view text) {
    const int length = static_cast<int>(text.size());
    std::wstring out(text.size(), L'\0');
    out.resize(static_cast<std::size_t>(
        MultiByteToWideChar(CP_UTF8, 0, text.data(), length, out.data(), length)));
    return out;
}

std::wstring_view trimmed(const Oper &value) {
    constexpr std::wstring_view spaces = L" \t\r\n\u00a0\ufeff";
    const std::wstring_view text(value.text + 1, value.text[0]);
    const std::size_t first = text.find_first_not_of(spaces);
    if (first == std::wstring_view::npos) return {};
    return text.substr(first, text.find_last_not_of(spaces) - first + 1);
}

bool class_starts_with(HWND window, std::wstring_view prefix) {
    wchar_t name[64] = {};
    GetClassNameW(window, name, static_cast<int>(std::size(name)));
    return _wcsnicmp(name, prefix.data(), prefix.size()) == 0;
}

int children_of_class(HWND window, const wchar_t *name) {
    struct Tally {
        const wchar_t *name;
        int count;
    } tally{name, 0};
    const auto visit = [](HWND child, LPARAM data) -> BOOL {
        auto *seen = reinterpret_cast<Tally *>(data); // NOLINT(performance-no-int-to-ptr)
        seen->count += class_starts_with(child, seen->name) ? 1 : 0;
        return TRUE;
    };
    EnumChildWindows(window, visit, reinterpret_cast<LPARAM>(&tally));
    return tally.count;
}

// Replace, Edit Links and Goal Seek have the same class, and titles vary with the language. The
// wizard is told apart by its controls, a test that is due to the Excel-DNA project.
bool is_wizard(HWND window) {
    return class_starts_with(window, L"bosa_sdm_XL") && children_of_class(window, L"EDTBX") == 5 &&
           children_of_class(window, L"ScrollBar") == 1;
}

} // namespace

bool connect() {
    const FARPROC entry = GetProcAddress(GetModuleHandleW(nullptr), "MdCallBack12");
    callback = reinterpret_cast<Callback>(reinterpret_cast<void *>(entry));
    main_thread = GetCurrentThreadId();
    return callback != nullptr;
}

Reply::Reply(Function function, const std::vector<const Oper *> &arguments)
    : status_(callback == nullptr ? Failed
                                  : callback(function, static_cast<int>(arguments.size()),
                                             arguments.data(), &value_)) {}

Reply::~Reply() {
    const Oper *value = &value_;
    if (is(Str) || is(Multi)) callback(Function::Free, 1, &value, nullptr);
}

Oper number(double value) {
    Oper oper{};
    oper.tag = Num;
    oper.number = value;
    return oper;
}

bool break_pending() noexcept {
    // With no argument the break stays pending, which is the only thread-safe form.
    const Reply pressed(Function::Abort);
    return pressed.is(Bool) && pressed.value().integer != 0;
}

bool in_function_wizard() {
    bool found = false;
    const auto visit = [](HWND window, LPARAM data) -> BOOL {
        if (!is_wizard(window)) return TRUE;
        *reinterpret_cast<bool *>(data) = true; // NOLINT(performance-no-int-to-ptr)
        return FALSE;
    };
    EnumThreadWindows(main_thread, visit, reinterpret_cast<LPARAM>(&found));
    return found;
}

std::string trimmed_text(const Oper &value) { return narrow(trimmed(value)); }

bool is_blank_text(const Oper &value) { return trimmed(value).empty(); }

std::wstring counted(std::string_view text) {
    const std::wstring wide = widen(text).substr(0, max_text);
    return static_cast<wchar_t>(wide.size()) + wide;
}

std::string lower_case(std::string_view text) {
    std::wstring wide = widen(text);
    CharLowerBuffW(wide.data(), static_cast<DWORD>(wide.size()));
    return narrow(wide);
}

} // namespace xl
