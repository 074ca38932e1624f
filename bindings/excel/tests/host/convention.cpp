// Calls an export as Office does.

#include <atomic>
#include <utility>

#include "host.hpp"

namespace host {

#ifdef _WIN64

namespace {

constexpr std::size_t max_words = 20;

template <std::size_t... Index>
Word invoke(void *function, [[maybe_unused]] const Words &words,
            std::index_sequence<Index...> /*indices*/) {
    using Exact = Word (*)(std::tuple_element_t<Index * 0, std::tuple<Word>>...);
    return reinterpret_cast<Exact>(function)(words[Index]...);
}

template <std::size_t Count>
Word invoke(void *function, const Words &words) {
    if (words.size() == Count) return invoke(function, words, std::make_index_sequence<Count>());
    if constexpr (Count < max_words) return invoke<Count + 1>(function, words);
    violation("too many arguments");
}

} // namespace

Word call_export(void *function, const Words &words) { return invoke<0>(function, words); }

#else

// By stdcall, so the function must pop its arguments. Windows aligns the stack only to 4 bytes, so
// the calls take each place within 16 in turn.
Word call_export(void *function, const Words &words) {
    constexpr Word widest_alignment = 16;
    static std::atomic<Word> calls = 0;
    Word offset = calls++ * sizeof(Word) % widest_alignment;
    auto result = reinterpret_cast<Word>(function);
    Word count = words.size();
    const Word *first = words.data();
    asm volatile("   movl %%esp, %%ebx\n"
                 "   andl %[mask], %%esp\n"
                 "   subl %%esi, %%esp\n"
                 "   movl %%esp, %%esi\n"
                 "   jecxz 2f\n"
                 "1: pushl -4(%%edx, %%ecx, 4)\n"
                 "   loop 1b\n"
                 "2: call *%%eax\n"
                 "   subl %%esp, %%esi\n"
                 "   movl %%ebx, %%esp\n"
                 : "+a"(result), "+c"(count), "+d"(first), "+S"(offset)
                 : [mask] "i"(-widest_alignment)
                 : "ebx", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "cc",
                   "memory");
    if (offset != 0) violation("bad DLL calling convention: the arguments were not popped");
    return result;
}

#endif

} // namespace host
