#!/usr/bin/env bash
# Runs the programs that run.sh built for this machine under Valgrind.
set -euo pipefail
cd "$(dirname "$0")/../.."
out=target/host
export LD_LIBRARY_PATH=target/native

# Valgrind keeps neither floating-point traps nor a cap on memory, so those tests are left out.
checked() {
  valgrind -q --fair-sched=yes --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
    --errors-for-leak-kinds=all "$@"
}
checked $out/shared many_threads_with_a_handle_each two_threads_on_one_handle free_during_a_solve \
  fork_after_a_threaded_solve bad_input_is_refused
# Valgrind sees a single leak, so a few rounds will do.
rounds=3
checked $out/unload target/native/libtabufolio.so.1 $rounds
# A panic touches thread-local storage, whose block the loader keeps until it is next needed.
checked --errors-for-leak-kinds=definite,indirect,possible --show-leak-kinds=definite,indirect,possible \
  $out/unload $out/panic/libtabufolio.so.1 $rounds
LD_LIBRARY_PATH=$out/panic checked $out/shared forced_panic
