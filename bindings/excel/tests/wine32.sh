#!/usr/bin/env bash
# Unpacks Debian's 32-bit Wine into a folder, whose bin/wine then runs 32-bit programs:
#   wine32.sh FOLDER
#
# It installs nothing, and keeps its package lists to itself. It needs patchelf and the 64-bit Wine,
# whose server it uses.
set -euo pipefail

root=$(realpath -m "$1")
downloads=$root/downloads
libraries=$root/usr/lib/i386-linux-gnu/wine
loader=$root/usr/lib/wine/wine
libc=$root/lib/i386-linux-gnu

apt_i386() {
  apt-get -qq -o APT::Architecture=i386 -o APT::Architectures=i386 -o APT::Sandbox::User=root \
    -o Dir::State::Lists="$downloads/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$downloads" "$@"
}

mkdir -p "$downloads/lists/partial" "$root/bin"
# An update runs the machine's hooks, which may clear the cache of an installation that is under way.
(flock 9 && apt_i386 update) 9>"$(dirname "$0")/../../../target/apt.lock"
(cd "$downloads" && apt_i386 download wine32 libwine libc6 libgcc-s1)
for package in "$downloads"/*.deb; do dpkg -x "$package" "$root"; done
rm -r "$downloads"

# Debian makes this file as Wine is installed.
cp /usr/lib/x86_64-linux-gnu/wine/i386-windows/zlib1.dll "$libraries/i386-windows"
patchelf --set-interpreter "$libc/ld-linux.so.2" --force-rpath --set-rpath "$libc:$libraries/i386-unix" "$loader"

{
  echo '#!/usr/bin/env bash'
  printf 'export WINEARCH=win32 WINELOADER=%q\n' "$loader"
  echo "exec \"\$WINELOADER\" \"\$@\""
} >"$root/bin/wine"
chmod +x "$root/bin/wine"
