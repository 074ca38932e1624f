#!/usr/bin/env bash
# Builds the tarball given for 64-bit Windows, through its own configure.win and R's winshlib.mk,
# and runs the DLL under Wine against a stand-in for R.dll.
set -euo pipefail

tarball=$(realpath "$1")
here=$(realpath "$(dirname "$0")")
bindings=$here/../../..
mingw=x86_64-w64-mingw32
PATH=$("$bindings/cross-rust.sh" x86_64-pc-windows-gnu):$PATH

WORK=$(mktemp -d)
R_HOME=$(R RHOME)
R_INCLUDE=$(Rscript -e 'cat(R.home("include"))')
export WORK R_HOME R_INCLUDE R_MAKEVARS_USER=$here/Makeconf
export WINEPREFIX=$WORK/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
# The server is this prefix's alone.
trap 'wineserver --kill || true; wineserver --wait || true; rm -rf "$WORK"' EXIT
cd "$WORK"

$mingw-gcc -dumpspecs | sed 's/-lmsvcrt/-lucrt/g' >ucrt.specs
cc=("$mingw-gcc" -specs=ucrt.specs -D_UCRT -O1 -Wall -Werror -I"$R_INCLUDE")

# R.dll exports what libR does. Whatever the stand-in lacks ends the test, if it is called.
"${cc[@]}" -c "$here/stand_in.c"
$mingw-nm --defined-only --extern-only stand_in.o >defined
nm --dynamic --defined-only "$R_HOME/lib/libR.so" | cat defined - | awk '
  BEGIN { print "EXPORTS" }
  $3 !~ /^[A-Za-z]/ || seen[$3]++ { next }
  { print $3 (NR > defined ? " = not_in_stand_in" : "") ($2 == "T" ? "" : " DATA") }
' defined="$(wc -l <defined)" >R.def
"${cc[@]}" -shared -o R.dll R.def stand_in.o -Wl,--out-implib,libR.dll.a

package="$WORK/a user's folder/tabufolio"
mkdir "$(dirname "$package")"
tar -xzf "$tarball" -C "$(dirname "$package")"
(
  cd "$package"
  sh ./configure.win
  cd src
  sources=(*.c)
  make --silent -f Makevars.win -f "$here/Makeconf" -f "$(Rscript -e 'cat(R.home("share"))')/make/winshlib.mk" \
    SHLIB=tabufolio.dll OBJECTS="${sources[*]/%.c/.o}"
  [ ! -e libtabufolio.a ] || { echo "the static archive was left after linking"; exit 1; }
  cp tabufolio.dll "$WORK"
  cd ..
  sh ./cleanup.win
  diff <(tar -tzf "$tarball" | grep -v '/$' | sort) <(cd .. && find tabufolio -type f | sort)
)

$mingw-objdump -p tabufolio.dll >headers
sed -n '/^\[Ordinal\/Name Pointer\] Table/,/^$/s/^\t\[.*\] //p' headers | diff <(echo R_init_tabufolio) -
# It may need R and Windows itself, but no DLL of the compiler's, nor a second C runtime.
if sed -n 's/^\tDLL Name: //p' headers |
  grep -viE '^(R|kernel32|ntdll|advapi32|userenv|ws2_32|dbghelp|bcryptprimitives|api-ms-win-.*)\.dll$'; then
  echo "the package would need those DLLs"
  exit 1
fi

"${cc[@]}" -shared -o bcryptprimitives.dll "$bindings/excel/tests/process_prng.c" -ladvapi32
"${cc[@]}" -o host.exe "$here/host.c" -L. -lR
timeout 300 wine host.exe
