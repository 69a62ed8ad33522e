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
  rm -rf "$dir/apt" "$dir/sbcl.core"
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

wrapper cmucl 'CMUCLLIB="$root/usr/lib/cmucl"' cmucl '-core "$root/usr/lib/cmucl/lisp-sse2.core" -dynamic-space-size 128'
wrapper csi32 'CHICKEN_REPOSITORY_PATH="$root/var/lib/chicken/11"' csi ''
wrapper ikarus32 '' ikarus '-b "$root/usr/lib/i386-linux-gnu/ikarus/ikarus.boot"'

# Under qemu, 32-bit SBCL mostly dies as soon as it has a second thread, and it starts one, the finalizer, before it
# reads its arguments. So it gets a core that starts none. To make that core it is given stacks so large that a second
# cannot fit, which stops it in the debugger; the exit hook saves the image once the thread lock has been let go.
sbcl_home='SBCL_HOME="$root/usr/lib/sbcl"'
if [ ! -f "$dir/sbcl.core" ]; then
  wrapper sbcl32 "$sbcl_home" sbcl '--core "$root/usr/lib/sbcl/sbcl.core" --dynamic-space-size 256'
  (cd "$dir" && setsid -w bin/sbcl32 --control-stack-size 2000 --disable-ldb >sbcl.log 2>&1) <<'END' || true
(progn
  (sb-int:encapsulate 'sb-impl::finalizer-thread-start 'one-thread (constantly nil))
  (setq sb-impl::*finalizer-thread* nil)
  (push (lambda ()
          (setq sb-ext:*exit-hooks* nil sb-sys:*exit-in-progress* nil)
          (sb-thread:release-mutex sb-impl::*exit-lock*)
          (sb-ext:save-lisp-and-die "sbcl.core.new"))
        sb-ext:*exit-hooks*)
  (sb-ext:exit))
END
  [ -f "$dir/sbcl.core.new" ] || { cat "$dir/sbcl.log" >&2; echo "$0: could not make SBCL's core" >&2; exit 1; }
  mv "$dir/sbcl.core.new" "$dir/sbcl.core"
  rm "$dir/sbcl.log"
fi
wrapper sbcl32 "$sbcl_home" sbcl '--core "$root/../sbcl.core" --dynamic-space-size 256'
