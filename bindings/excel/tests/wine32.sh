#!/usr/bin/env bash
# Unpacks Debian's 32-bit Wine into a folder, whose bin/wine then runs 32-bit programs:
#   wine32.sh FOLDER
#
# It needs patchelf and the 64-bit Wine, whose server it uses.
set -euo pipefail

root=$(realpath -m "$1")
libraries=$root/usr/lib/i386-linux-gnu/wine
loader=$root/usr/lib/wine/wine
libc=$root/lib/i386-linux-gnu

"$(dirname "$0")/../../unpack-debs.sh" "$root" i386 wine32 libwine libc6 libgcc-s1
mkdir -p "$root/bin"

# Debian makes this file as Wine is installed.
cp /usr/lib/x86_64-linux-gnu/wine/i386-windows/zlib1.dll "$libraries/i386-windows"
patchelf --set-interpreter "$libc/ld-linux.so.2" --force-rpath --set-rpath "$libc:$libraries/i386-unix" "$loader"

{
  echo '#!/usr/bin/env bash'
  printf 'export WINEARCH=win32 WINELOADER=%q\n' "$loader"
  echo "exec \"\$WINELOADER\" \"\$@\""
} >"$root/bin/wine"
chmod +x "$root/bin/wine"
