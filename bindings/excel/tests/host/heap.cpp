// Counts the add-in's allocations through its import table, so that the file under test is the
// one that ships. C++ allocates with malloc, and Rust with HeapAlloc.

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "host.hpp"

namespace host {
namespace {

SRWLOCK lock = SRWLOCK_INIT;
std::map<void *, std::size_t> blocks; // with their sizes
std::size_t live_bytes = 0, peak_bytes = 0;
thread_local long countdown = 0;
thread_local bool failed = false;

void *taken(void *block, std::size_t size) {
    if (block == nullptr) return block;
    const Locked locked(lock);
    blocks[block] = size;
    live_bytes += size;
    peak_bytes = std::max(peak_bytes, live_bytes);
    return block;
}

void *given_back(void *block) {
    if (block == nullptr) return block;
    const Locked locked(lock);
    const auto entry = blocks.find(block);
    if (entry == blocks.end()) violation("a block is freed that is not live");
    live_bytes -= entry->second;
    blocks.erase(entry);
    return block;
}

void *watched_malloc(std::size_t size) {
    if (countdown > 0 && --countdown == 0) {
        failed = true;
        return nullptr;
    }
    return taken(std::malloc(size), size);
}

void *watched_calloc(std::size_t count, std::size_t size) {
    return taken(std::calloc(count, size), count * size);
}

void *watched_realloc(void *block, std::size_t size) {
    return taken(std::realloc(given_back(block), size), size);
}

void watched_free(void *block) { std::free(given_back(block)); }

void *WINAPI watched_heap_alloc(HANDLE heap, DWORD flags, SIZE_T size) {
    return taken(HeapAlloc(heap, flags, size), size);
}

void *WINAPI watched_heap_realloc(HANDLE heap, DWORD flags, void *block, SIZE_T size) {
    return taken(HeapReAlloc(heap, flags, given_back(block), size), size);
}

BOOL WINAPI watched_heap_free(HANDLE heap, DWORD flags, void *block) {
    return HeapFree(heap, flags, given_back(block));
}

void watch_imports(char *base) {
    const std::map<std::string, void *> watchers = {
        {"malloc", reinterpret_cast<void *>(watched_malloc)},
        {"calloc", reinterpret_cast<void *>(watched_calloc)},
        {"realloc", reinterpret_cast<void *>(watched_realloc)},
        {"free", reinterpret_cast<void *>(watched_free)},
        {"HeapAlloc", reinterpret_cast<void *>(watched_heap_alloc)},
        {"HeapReAlloc", reinterpret_cast<void *>(watched_heap_realloc)},
        {"HeapFree", reinterpret_cast<void *>(watched_heap_free)},
    };
    const auto *headers = reinterpret_cast<IMAGE_NT_HEADERS *>(
        base + reinterpret_cast<IMAGE_DOS_HEADER *>(base)->e_lfanew);
    const auto *library = reinterpret_cast<IMAGE_IMPORT_DESCRIPTOR *>(
        base + headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
    for (; library->Name != 0; library++) {
        const auto *import = reinterpret_cast<ULONG_PTR *>(base + library->OriginalFirstThunk);
        auto *slot = reinterpret_cast<void **>(base + library->FirstThunk);
        for (; *import != 0; import++, slot++) {
            if (IMAGE_SNAP_BY_ORDINAL(*import)) continue;
            const auto watcher =
                watchers.find(base + *import + offsetof(IMAGE_IMPORT_BY_NAME, Name));
            if (watcher == watchers.end()) continue;
            DWORD protection = 0;
            VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection);
            *slot = watcher->second;
            VirtualProtect(slot, sizeof *slot, protection, &protection);
        }
    }
}

// LDR_DLL_LOADED_NOTIFICATION_DATA. It comes before the library's own start-up code runs.
struct Loaded {
    ULONG flags;
    const void *full_name, *base_name;
    char *base;
};

void CALLBACK on_load(ULONG reason, const Loaded *loaded, void * /*context*/) {
    const bool is_addin = reason == 1 && GetProcAddress(reinterpret_cast<HMODULE>(loaded->base),
                                                        "xlAutoOpen") != nullptr;
    if (is_addin) watch_imports(loaded->base);
}

} // namespace

HMODULE load_watched(const char *path) {
    using Subscribe = LONG(NTAPI *)(ULONG, decltype(&on_load), void *, void **);
    static void *subscription = nullptr;
    if (subscription == nullptr) {
        exported<Subscribe>(GetModuleHandleW(L"ntdll.dll"),
                            "LdrRegisterDllNotification")(0, on_load, nullptr, &subscription);
    }
    return LoadLibraryA(path);
}

std::size_t live_blocks() {
    const Locked locked(lock);
    return blocks.size();
}

std::size_t take_peak_bytes() {
    const Locked locked(lock);
    return std::exchange(peak_bytes, live_bytes) - live_bytes;
}

void fail_allocation(long nth) {
    countdown = nth;
    failed = false;
}

bool allocation_failed() { return failed; }

} // namespace host
