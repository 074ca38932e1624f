/* What the stand-in for R.dll offers its host, beyond R's own API. */
#ifndef TABUFOLIO_R_STAND_IN_H
#define TABUFOLIO_R_STAND_IN_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

/* A routine that the package registered for .Call, or NULL. */
DL_FUNC registered_routine(const char *name);

/* Runs `action` with Ctrl-C pressed, and says whether the interrupt came through. */
int is_interrupted(void (*action)(void));

#endif
