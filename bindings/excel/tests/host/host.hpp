// A stand-in for Excel, which tests/sheet.py drives over standard input and output.
#pragma once

#include <windows.h>

#include <istream>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "../../src/xlcall.hpp"

namespace host {

// values.cpp

// A value that owns what it points to.
struct Value {
    xl::Oper oper{};
    std::wstring text;
    std::vector<xl::Oper> cells;
    std::vector<std::unique_ptr<Value>> parts; // the cells of an array or of a reference
    xl::Areas areas{};
    std::map<std::pair<int, int>, xl::Oper> filled; // a reference's cells, by row and column
    std::wstring sheet;
};

std::unique_ptr<Value> read_value(std::istream &in);
std::wstring text_of(const xl::Oper &value);
std::string json(const std::wstring &text);
std::string json(const xl::Oper &value);

// convention.cpp

using Word = std::uintptr_t;
using Words = std::vector<Word>;

Word call_export(void *function, const Words &words);

inline Word word(const void *address) { return reinterpret_cast<Word>(address); }

template <class T>
T *pointer(Word address) {
    return reinterpret_cast<T *>(address); // NOLINT(performance-no-int-to-ptr)
}

// declares.cpp

std::string serve_vba(const std::string &request, HMODULE library, std::istream &in);

// heap.cpp

// Loads a library, and sees every block that it takes from the C runtime or the Windows heap.
HMODULE load_watched(const char *path);
std::size_t live_blocks();
// The most bytes that were live at once since this was last asked, beyond those live now.
std::size_t take_peak_bytes();
// Has this thread's nth call of malloc from now fail. 0 means none.
void fail_allocation(long nth);
bool allocation_failed();

// dialog.cpp

// Reads a window and its children, and creates them. Null for "-".
HWND open_window(std::istream &in, HWND parent = nullptr);

// callbacks.cpp

// What Excel knows of the formula that a thread is calculating.
struct Formula {
    const std::vector<std::unique_ptr<Value>> *arguments = nullptr;
    long uncalculated_at = 0; // this look at a sheet finds a cell that is not calculated
    bool refuses_counta = false;
    long escape_at = 0; // Esc is pressed at this call of xlAbort
    bool callbacks_disabled = false;
    std::uint64_t cells_copied = 0;
};

struct Registration {
    std::wstring name, symbol, types;
    std::string described; // every argument of xlfRegister, as JSON
    bool registered = true, named = true;
};

struct State {
    std::wstring path;
    std::vector<Registration> functions;
};

State &state();
// Null between formulas, when the main thread may run commands.
void set_formula(Formula *formula);
// How many values Excel has given out and not had back through xlFree.
std::size_t lent_values();
// Ends the process: the add-in broke a rule of the C API.
[[noreturn]] void violation(const char *what);

template <class T>
T next(std::istream &in) {
    T value{};
    if (!(in >> value)) violation("the test's request is cut short");
    return value;
}

class Locked {
public:
    explicit Locked(SRWLOCK &lock) : lock_(lock) { AcquireSRWLockExclusive(&lock_); }
    Locked(const Locked &) = delete;
    Locked &operator=(const Locked &) = delete;
    ~Locked() { ReleaseSRWLockExclusive(&lock_); }

private:
    SRWLOCK &lock_;
};

template <class Function>
Function exported(HMODULE module, const std::string &name) {
    const FARPROC found = GetProcAddress(module, name.c_str());
    if (found == nullptr) violation(("no export is named " + name).c_str());
    return reinterpret_cast<Function>(reinterpret_cast<void *>(found));
}

} // namespace host
