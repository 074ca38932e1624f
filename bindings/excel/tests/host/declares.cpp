// What tests/test_stdcall.py needs in order to call the DLL as a Declare line does:
//
//   invoke EXPORT COUNT WORD...  gives the result
//   store COUNT BYTE...          gives their address
//   load ADDRESS COUNT           gives the bytes there
//   callback                     gives the address of a progress callback, as AddressOf does

#include <forward_list>
#include <istream>

#include "host.hpp"

namespace host {
namespace {

struct Tally {
    std::int32_t calls, answer;
};

std::int32_t __stdcall on_progress(const void * /*progress*/, Tally *tally) {
    tally->calls++;
    return tally->answer;
}

Words read_words(std::istream &in) {
    Words words(next<std::size_t>(in));
    for (Word &word : words) word = next<Word>(in);
    return words;
}

} // namespace

std::string serve_vba(const std::string &request, HMODULE library, std::istream &in) {
    if (request == "invoke") {
        void *function = exported<void *>(library, next<std::string>(in));
        return std::to_string(call_export(function, read_words(in)));
    }
    if (request == "store") {
        static std::forward_list<std::vector<unsigned char>> stored;
        const Words bytes = read_words(in);
        return std::to_string(word(stored.emplace_front(bytes.begin(), bytes.end()).data()));
    }
    if (request == "load") {
        const unsigned char *byte = pointer<unsigned char>(next<Word>(in));
        std::string list;
        for (auto count = next<std::size_t>(in); count > 0; count--) {
            list += (list.empty() ? "" : ",") + std::to_string(*byte++);
        }
        return "[" + list + "]";
    }
    if (request != "callback") violation("no such request");
    return std::to_string(reinterpret_cast<Word>(on_progress));
}

} // namespace host
