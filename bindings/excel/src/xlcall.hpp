// The part of Excel's C API that the add-in uses. It is written from Microsoft's XLL documentation,
// so that the build needs no SDK.
//
// Calls in both directions are by stdcall, which 64-bit compilers ignore.
#pragma once

#include <cstddef>
#include <cstdint>

namespace xl {

enum Type : std::uint32_t {
    Num = 0x0001,
    Str = 0x0002,
    Bool = 0x0004,
    Ref = 0x0008,
    Err = 0x0010,
    Multi = 0x0040,
    Missing = 0x0080,
    Nil = 0x0100,
    SRef = 0x0400,
    Int = 0x0800,
};

// Bits beside the type, which say who frees a value.
constexpr std::uint32_t excel_frees = 0x1000;
constexpr std::uint32_t addin_frees = 0x4000;

enum class Error : std::int32_t {
    Null = 0,
    Div0 = 7,
    Value = 15,
    Ref = 23,
    Name = 29,
    Num = 36,
    NA = 42,
};

enum class Function : int {
    SetName = 88,
    Register = 149,
    CountA = 169,
    Unregister = 201,
    Free = 0x4000,
    Coerce = 0x4002,
    SheetName = 0x4005,
    Abort = 0x4006,
    GetName = 0x4009,
};

enum Status : int { Success = 0, Aborted = 1, Failed = 32, Uncalculated = 64 };

constexpr std::size_t max_rows = 1048576;
constexpr std::size_t max_columns = 16384;
constexpr std::size_t max_text = 32767;

// XLREF12. Rows and columns start at 0.
struct Area {
    std::int32_t first_row, last_row, first_column, last_column;
};

// XLMREF12, which continues with any further areas.
struct Areas {
    std::uint16_t count;
    Area first;
};

// XLOPER12: any value.
struct Oper {
    union {
        double number;
        wchar_t *text;        // UTF-16 with no terminator; element 0 is the length
        std::int32_t integer; // Bool too
        Error error;
        Areas local; // SRef: on the caller's sheet
        struct {
            Areas *areas;
            std::uintptr_t sheet;
        } reference;
        struct {
            Oper *cells; // by rows
            std::int32_t rows, columns;
        } array;
    };
    std::uint32_t tag;

    [[nodiscard]] std::uint32_t type() const { return tag & ~(excel_frees | addin_frees); }
};

// MdCallBack12, which the host executable exports.
using Callback = int(__stdcall *)(Function function, int count, const Oper *const *arguments,
                                  Oper *result);

// An Oper has the same size on 32 and 64 bits, and its tag the same place.
static_assert(sizeof(wchar_t) == 2);
static_assert(sizeof(Area) == 16 && offsetof(Area, first_column) == 8);
static_assert(sizeof(Areas) == 20 && offsetof(Areas, first) == 4);
static_assert(sizeof(Oper) == 32 && alignof(Oper) == 8 && offsetof(Oper, tag) == 24);
static_assert(offsetof(Oper, reference.sheet) == sizeof(void *));
static_assert(offsetof(Oper, array.rows) == sizeof(void *));
static_assert(offsetof(Oper, array.columns) == sizeof(void *) + 4);

} // namespace xl
