#include "excel.hpp"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <array>

namespace xl {
namespace {

constexpr int wizard_edit_boxes = 5;
constexpr int wizard_scroll_bars = 1;

// Not on the heap: the test for the wizard must not throw.
constexpr std::size_t max_class_name = 256;
using ClassName = std::array<wchar_t, max_class_name + 1>;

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

std::wstring_view class_of(HWND window, ClassName &room) {
    const int length = GetClassNameW(window, room.data(), static_cast<int>(room.size()));
    return {room.data(), static_cast<std::size_t>(length)};
}

struct Controls {
    int edit_boxes = 0, scroll_bars = 0;
};

// Stops at the first control of any other class.
BOOL CALLBACK count_control(HWND child, LPARAM data) {
    auto &controls = *reinterpret_cast<Controls *>(data); // NOLINT(performance-no-int-to-ptr)
    ClassName room;
    const std::wstring_view name = class_of(child, room);
    if (name == L"EDTBX") {
        controls.edit_boxes++;
    } else if (name == L"ScrollBar") {
        controls.scroll_bars++;
    } else {
        return FALSE;
    }
    return TRUE;
}

// Replace, Edit Links and Goal Seek have the same class, and titles vary with the language. The
// wizard is told apart by its first controls, a test that is due to the Excel-DNA project.
bool is_wizard(HWND window) {
    ClassName room;
    if (class_of(window, room).rfind(L"bosa_sdm_XL", 0) != 0) return false;
    Controls first;
    EnumChildWindows(window, count_control, reinterpret_cast<LPARAM>(&first));
    return first.edit_boxes == wizard_edit_boxes && first.scroll_bars == wizard_scroll_bars;
}

BOOL CALLBACK find_wizard(HWND window, LPARAM found) {
    if (!is_wizard(window)) return TRUE;
    *reinterpret_cast<bool *>(found) = true; // NOLINT(performance-no-int-to-ptr)
    return FALSE;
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
    EnumThreadWindows(main_thread, find_wizard, reinterpret_cast<LPARAM>(&found));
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
