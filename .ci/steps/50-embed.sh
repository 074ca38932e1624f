# shellcheck shell=bash
# C and C++: style, the binding's tests, parity, the host tests, installation and a short fuzz run.

apt_install clang clang-format clang-tidy cmake doctest-dev g++ libeigen3-dev make pkg-config valgrind

out=target/embed
mkdir -p $out
includes=(-Iinclude -Ibindings/cpp -isystem /usr/include/eigen3)
warnings=(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
c_sources=(examples/*.c bindings/c/samples/*.c tests/{host,parity}/*.c)
cpp_sources=(bindings/cpp/*.cpp tests/parity/*.cpp)
cpp_tests=(bindings/cpp/tests/*.cpp)

echo "--- style"
clang-format --style=file:bindings/c/.clang-format --dry-run --Werror \
  "${c_sources[@]}" "${cpp_sources[@]}" "${cpp_tests[@]}" tests/host/*.h bindings/cpp/{.,tests}/*.hpp
tidy() { clang-tidy --quiet --config-file=bindings/c/.clang-tidy "$@" "${includes[@]}" "${warnings[@]}" 2>/dev/null; }
tidy "${c_sources[@]}" -- -std=c11 -D_GNU_SOURCE
tidy "${cpp_sources[@]}" -- -std=c++17
# A deep analysis of the tests takes four times as long, and Valgrind runs them below.
tidy "${cpp_tests[@]}" -- -std=c++17 -Xclang -analyzer-config -Xclang mode=shallow
for crate in tests/parity tests/fuzz/abi; do
  cp Cargo.lock $crate # so that the library's dependencies are those that it is tested with
  cargo fmt --check --manifest-path $crate/Cargo.toml
  cargo clippy -q --manifest-path $crate/Cargo.toml --target-dir target/parity -- -D warnings
done

echo "--- the headers"
for compiler in gcc clang; do
  for language in c:c89 c:c99 c:c17 c++:c++98 c++:c++20; do
    echo '#include <tabufolio.h>' |
      $compiler -x "${language%:*}" -std="${language#*:}" -Iinclude "${warnings[@]}" -fsyntax-only -
  done
  $compiler -std=c++20 "${includes[@]}" "${warnings[@]}" -fsyntax-only bindings/cpp/example.cpp
done
grep -oP '^(#define \KTBF_(?!ABI)\w+|(?!typedef)\w.*?\b\Ktbf_\w+(?=\())' include/tabufolio.h | while read -r name; do
  grep -qw "$name" bindings/cpp/tabufolio.hpp || { echo "tabufolio.hpp lacks $name" && exit 1; }
  [[ $name != tbf_* ]] || grep -qrw --exclude=abi.rs "$name" tests/fuzz/abi/src ||
    { echo "the fuzzer never calls $name" && exit 1; }
done

echo "--- the C example and the C++ binding, under Valgrind"
make -s
library=(target/native/libtabufolio.so.1 "-Wl,-rpath,$PWD/target/native" -pthread)
c() { cc -std=c99 -g "${includes[@]}" "${warnings[@]}" "$@" "${library[@]}"; }
cpp() { c++ -std=c++17 -g "${includes[@]}" "${warnings[@]}" "$@" "${library[@]}"; }
c -o $out/portfolio examples/portfolio.c
c -o $out/rebalance bindings/c/samples/rebalance.c
c -o $out/long_short bindings/c/samples/long_short.c
c -o $out/scenarios bindings/c/samples/scenarios.c -lm
cpp -o $out/binding "${cpp_tests[@]}"
for program in portfolio rebalance long_short scenarios binding; do
  valgrind -q --fair-sched=yes --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
    --errors-for-leak-kinds=all $out/$program
done

echo "--- parity"
c -o $out/weights-c tests/parity/weights.c
cpp -o $out/weights-cpp tests/parity/weights.cpp
cat tests/parity/{mandate,long-short}.txt >$out/mandates.txt
rust_weights <$out/mandates.txt >$out/rust.txt
[ "$(wc -l <$out/rust.txt)" -eq 8 ]
grep -q -- '-0.[01]' $out/rust.txt # a short position
for program in weights-c weights-cpp; do
  $out/$program <$out/mandates.txt | diff $out/rust.txt -
done
echo "Rust, C and C++ give the same weights"

echo "--- host tests"
tests/host/run.sh
tests/host/valgrind.sh

echo "--- installation"
tests/install/run.sh

echo "--- fuzzing"
install_fuzzer
cargo fuzz run --fuzz-dir tests/fuzz/abi --sanitizer none --codegen-units 16 calls "$(mktemp -d $out/corpus.XXXX)" -- \
  -seed=1 -runs=5000 -len_control=0 -max_len=400 -timeout=60 -verbosity=0 -print_funcs=0 -print_final_stats=1
