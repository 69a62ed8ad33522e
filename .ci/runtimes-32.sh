#!/bin/sh
# Usage: .ci/runtimes-32.sh DIR
# Unpacks Debian's i386 CMUCL, SBCL, CHICKEN and Ikarus under DIR and writes the commands cmucl, sbcl32, csi32 and
# ikarus32 into DIR/bin. They run under qemu-user, the only thing that this installs. A second run downloads nothing.
set -eu

[ $# -eq 1 ] || { echo "usage: $0 DIR" >&2; exit 2; }
mkdir -p "$1/bin"
dir=$(cd "$1" && pwd)
root=$dir/root
packages='cmucl sbcl chicken-bin libchicken11 libchicken-dev ikarus libc6 libffi8 libgcc-s1 libgmp10 libzstd1 zlib1g'

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Package lists of its own spare the machine a foreign architecture.
apt_i386() {
  apt-get -qq -o APT::Architecture=i386 -o APT::Architectures=i386 -o Acquire::Retries=3 -o Acquire::Languages=none \
    -o Dir::State::Lists="$dir/apt/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$dir/apt/cache" \
    -o APT::Sandbox::User="$(id -un)" "$@"
}

if ! command -v qemu-i386 >/dev/null; then
  as_root apt-get -qq -o Acquire::Retries=3 update
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 install -y --no-install-recommends qemu-user
fi

if [ "$(cat "$root/.packages" 2>/dev/null)" != "$packages" ]; then
  mkdir -p "$dir/apt/lists/partial" "$dir/apt/cache" "$root"
  apt_i386 update
  (cd "$dir/apt" && apt_i386 download $packages)
  for package in "$dir"/apt/*.deb; do dpkg-deb -x "$package" "$root"; done
  rm -rf "$dir/apt"
  echo "$packages" >"$root/.packages"
fi

# wrapper NAME SETTING PROGRAM ARGUMENTS
wrapper() {
  cat >"$dir/bin/$1.new" <<END
#!/bin/sh
root='$root'
exec env $2 qemu-i386 -L "\$root" \\
  -E LD_LIBRARY_PATH="\$root/lib/i386-linux-gnu:\$root/usr/lib/i386-linux-gnu:\$root/usr/lib" \\
  "\$root/usr/bin/$3" $4 "\$@"
END
  chmod +x "$dir/bin/$1.new"
  mv "$dir/bin/$1.new" "$dir/bin/$1"
}

# The two Lisps learn of their cores from the environment, which leaves the command line free to name another.
wrapper cmucl 'CMUCLLIB="$root/usr/lib/cmucl" CMUCLCORE="$root/usr/lib/cmucl/lisp-sse2.core"' cmucl '-dynamic-space-size 128'
wrapper csi32 'CHICKEN_REPOSITORY_PATH="$root/var/lib/chicken/11"' csi ''
wrapper ikarus32 '' ikarus '-b "$root/usr/lib/i386-linux-gnu/ikarus/ikarus.boot"'

# Under qemu this SBCL cannot survive a trapped error, such as a failed type check: it ends the process.
mkdir -p "$dir/sbcl"
ln -sfn ../root/usr/lib/sbcl/contrib "$dir/sbcl/contrib"
node "$(dirname "$0")/one-thread.mjs" "$root/usr/lib/sbcl/sbcl.core" "$dir/sbcl/sbcl.core.new"
mv "$dir/sbcl/sbcl.core.new" "$dir/sbcl/sbcl.core"
wrapper sbcl32 'SBCL_HOME="$root/../sbcl"' sbcl '--dynamic-space-size 256'
