/* For tests only; never ship it. Wine 8 has no bcryptprimitives.dll, from which Rust's standard
 * library imports this one function once anything seeds a hash table. Windows has it. */
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length); /* RtlGenRandom */

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
