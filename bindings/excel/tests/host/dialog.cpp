// A WINDOW is "-" for none, or else: CLASS CHILDREN WINDOW...

#include <istream>

#include "host.hpp"

namespace host {

HWND open_window(std::istream &in, HWND parent) {
    constexpr int side = 9;
    const auto given = next<std::string>(in);
    if (given == "-") return nullptr;
    const std::wstring name(given.begin(), given.end());
    WNDCLASSW kind{};
    if (GetClassInfoW(nullptr, name.c_str(), &kind) == 0) {
        kind.lpfnWndProc = DefWindowProcW;
        kind.lpszClassName = name.c_str();
        RegisterClassW(&kind);
    }
    HWND window = CreateWindowW(name.c_str(), L"", parent == nullptr ? WS_POPUP : WS_CHILD, 0, 0,
                                side, side, parent, nullptr, nullptr, nullptr);
    if (window == nullptr) violation("Wine made no window");
    for (int children = next<int>(in); children > 0; children--) open_window(in, window);
    return window;
}

} // namespace host
