/* The functions that take a callback, for 32-bit VBA: AddressOf gives a stdcall function, and the
 * library calls by cdecl. */
#pragma once

#include <tabufolio.h>

typedef int32_t(__stdcall *vba_progress_callback)(const tbf_progress *progress, void *user_data);

tbf_status adapted_tbf_problem_set_progress_callback(tbf_problem *p, vba_progress_callback callback,
                                                     void *user_data);
