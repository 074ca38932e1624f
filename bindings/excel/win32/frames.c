/* Gives the unwinder that is linked into this file the tables for C++ exceptions and Rust panics.
 *
 * GCC's start-up code gives them to libgcc_s_dw2-1.dll instead if anything in the process has
 * loaded it, as another add-in may. The first exception would then end the process.
 *
 * This must be the first object that is linked, so that the tables follow its mark. */

#include <stdint.h>

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void __register_frame_info(const void *tables, void *record);
void *__deregister_frame_info(const void *tables);
/* NOLINTEND(bugprone-reserved-identifier) */

/* libgcc's own record takes 6 words. */
enum { record_words = 16 };

static uintptr_t record[record_words];
__attribute__((used, section(".eh_frame"))) static const uint32_t tables[0];

__attribute__((constructor)) static void register_tables(void) {
    __register_frame_info(tables, record);
}

__attribute__((destructor)) static void deregister_tables(void) { __deregister_frame_info(tables); }
