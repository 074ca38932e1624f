// Requests, each of which is answered by a line of JSON:
//
//   open | close | remove | unload | functions | info VALUE | preload LIBRARY
//   call NAME UNCALCULATED_AT REFUSE_COUNTA ESCAPE_AT FAIL_ALLOCATION WINDOW COUNT VALUE...
//
// A call runs on two threads at once. The WINDOW is open meanwhile; see dialog.cpp.
// declares.cpp has the requests for a DLL in place of the add-in.

#include <array>
#include <iostream>
#include <utility>

#include "host.hpp"

namespace host {
namespace {

HMODULE addin = nullptr;

struct Calculation {
    void *function = nullptr;
    Words arguments;
    Formula formula;
    long failing_allocation = 0;
    HANDLE start = nullptr;
    std::string answer;
};

DWORD WINAPI calculate(void *data) {
    auto &job = *static_cast<Calculation *>(data);
    set_formula(&job.formula);
    WaitForSingleObject(job.start, INFINITE);
    fail_allocation(job.failing_allocation);
    const auto *result = pointer<xl::Oper>(call_export(job.function, job.arguments));
    job.answer = "{\"value\":" + (result == nullptr ? "null" : json(*result)) +
                 ",\"cells_copied\":" + std::to_string(job.formula.cells_copied) +
                 ",\"starved\":" + (allocation_failed() ? "true}" : "false}");
    job.formula.callbacks_disabled = true;
    if (result != nullptr && (result->tag & xl::addin_frees) != 0) {
        call_export(exported<void *>(addin, "xlAutoFree12"), {word(result)});
    }
    return 0;
}

const Registration &registered(const std::string &name) {
    for (const Registration &entry : state().functions) {
        if (entry.registered && entry.name == std::wstring(name.begin(), name.end())) return entry;
    }
    violation("no function has that name");
}

std::string call() {
    std::string name;
    Calculation job;
    std::size_t count = 0;
    std::cin >> name >> job.formula.uncalculated_at >> job.formula.refuses_counta >>
        job.formula.escape_at >> job.failing_allocation;
    HWND dialog = open_window(std::cin);
    std::cin >> count;
    std::vector<std::unique_ptr<Value>> arguments(count);
    for (auto &argument : arguments) argument = read_value(std::cin);

    const Registration &entry = registered(name);
    const std::size_t declared = entry.types.size() - 2;
    if (entry.types != L"Q" + std::wstring(declared, L'U') + L"$" || count > declared) {
        violation("the types are not those that this host passes");
    }
    xl::Oper omitted{};
    omitted.tag = xl::Missing;
    job.arguments.assign(declared, word(&omitted));
    for (std::size_t i = 0; i < count; i++) job.arguments[i] = word(&arguments[i]->oper);
    job.function = exported<void *>(addin, {entry.symbol.begin(), entry.symbol.end()});
    job.formula.arguments = &arguments;
    job.start = CreateEventW(nullptr, TRUE, FALSE, nullptr);

    std::array<Calculation, 2> jobs = {job, job};
    std::array<HANDLE, 2> threads{};
    for (std::size_t i = 0; i < jobs.size(); i++) {
        threads[i] = CreateThread(nullptr, 0, calculate, &jobs[i], 0, nullptr);
    }
    SetEvent(job.start);
    WaitForMultipleObjects(threads.size(), threads.data(), TRUE, INFINITE);
    for (HANDLE handle : {threads[0], threads[1], job.start}) CloseHandle(handle);
    if (dialog != nullptr) DestroyWindow(dialog);
    return "[" + jobs[0].answer + "," + jobs[1].answer + "]";
}

std::string command(const char *name) {
    return std::to_string(static_cast<int>(call_export(exported<void *>(addin, name), {})));
}

std::string serve(const std::string &request, const char *path) {
    if (request == "preload") {
        return LoadLibraryA(next<std::string>(std::cin).c_str()) != nullptr ? "1" : "0";
    }
    if (addin == nullptr) addin = load_watched(path);
    if (addin == nullptr) violation("the add-in does not load");
    if (request == "call") return call();
    if (request == "open") return command("xlAutoOpen");
    if (request == "close") return command("xlAutoClose");
    if (request == "remove") return command("xlAutoRemove");
    if (request == "info") {
        void *info = exported<void *>(addin, "xlAddInManagerInfo12");
        return json(*pointer<xl::Oper>(call_export(info, {word(&read_value(std::cin)->oper)})));
    }
    if (request == "unload") {
        FreeLibrary(std::exchange(addin, nullptr));
        state().functions.clear();
        return GetModuleHandleA(path) == nullptr ? "1" : "0";
    }
    if (request != "functions") return serve_vba(request, addin, std::cin);
    std::string list;
    for (const Registration &entry : state().functions) {
        if (entry.registered || entry.named) list += (list.empty() ? "" : ",") + entry.described;
    }
    return "[" + list + "]";
}

} // namespace
} // namespace host

int main(int argc, char **argv) {
    if (argc != 2) host::violation("usage: host.exe tabufolio.xll");
    std::ios::sync_with_stdio(false);
    const std::string path = argv[1];
    host::state().path.assign(path.begin(), path.end());
    for (std::string request; std::cin >> request;) {
        const std::string answer = host::serve(request, argv[1]);
        std::cout << "{\"answer\":" << answer << ",\"blocks\":" << host::live_blocks()
                  << ",\"peak_bytes\":" << host::take_peak_bytes()
                  << ",\"lent\":" << host::lent_values() << "}" << std::endl;
    }
}
