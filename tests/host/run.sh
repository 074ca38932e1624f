#!/usr/bin/env bash
# Runs the host tests against the libraries that `make install` installs, then under Valgrind.
# They need Linux and glibc.
set -euo pipefail
cd "$(dirname "$0")/../.."
out=target/host
mkdir -p $out/panic

make -s
cargo rustc -q --lib --no-default-features --features force-panic --crate-type cdylib --target-dir $out/cargo
cp $out/cargo/debug/libtabufolio.so $out/panic/libtabufolio.so.1

compile() { cc -std=c11 -D_GNU_SOURCE -g -Wall -Wextra -Wpedantic -Werror -Iinclude "$@" -pthread -ldl -lm; }
sources=(tests/host/{main,harness,workload,tasks,funds,threads,process,floating_point,memory}.c)
compile -o $out/shared "${sources[@]}" target/native/libtabufolio.so.1
compile -o $out/static "${sources[@]}" target/native/libtabufolio.a
compile -o $out/unload tests/host/{unload,harness}.c

export LD_LIBRARY_PATH=target/native
$out/shared
$out/static
$out/unload target/native/libtabufolio.so.1
LD_LIBRARY_PATH=$out/panic $out/shared forced_panic

# Valgrind keeps neither floating-point traps nor a cap on memory, so those tests are left out.
checked() {
  valgrind -q --fair-sched=yes --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
    --errors-for-leak-kinds=all "$@"
}
checked $out/shared many_threads_with_a_handle_each two_threads_on_one_handle free_during_a_solve \
  fork_after_a_threaded_solve bad_input_is_refused
checked $out/unload target/native/libtabufolio.so.1
# A panic touches thread-local storage, whose block the loader keeps until it is next needed.
checked --errors-for-leak-kinds=definite,indirect,possible --show-leak-kinds=definite,indirect,possible \
  $out/unload $out/panic/libtabufolio.so.1
LD_LIBRARY_PATH=$out/panic checked $out/shared forced_panic
