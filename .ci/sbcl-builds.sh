#!/bin/bash
# Usage: .ci/sbcl-builds.sh DIR [SUITE[-arm64]...]
# Unpacks SBCL of other Debian suites under DIR, and writes a command sbcl-SUITE[-arm64] for each into DIR/bin. An
# x86-64 suite also gives DIR/bin/pgloader-SUITE, a real program to inspect. The machine itself is not changed.
# A suite that cannot be had is reported and passed over, since suites move on.
set -uo pipefail

[ $# -ge 1 ] || { echo "usage: $0 DIR [SUITE[-arm64]...]" >&2; exit 2; }
mkdir -p "$1/bin"
dir=$(cd "$1" && pwd)
shift
[ $# -gt 0 ] || set -- bullseye bookworm trixie forky bookworm-arm64 trixie-arm64 forky-arm64
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)

unpack() (
  set -e
  build=$1 suite=${1%-arm64} root=$dir/$1
  if [ "$build" = "$suite" ]; then arch=amd64 more=pgloader; else arch=arm64 more=; fi
  mkdir -p "$root/apt/lists/partial" "$root/apt/cache"
  cd "$root/apt"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >sources.list
  apt_suite() {
    apt-get -qq -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null \
      -o Dir::State::Lists="$PWD/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$PWD/cache" \
      -o APT::Architecture=$arch -o APT::Architectures=$arch -o APT::Sandbox::User="$(id -un)" \
      -o Acquire::Retries=3 -o Acquire::Languages=none -o Acquire::Check-Valid-Until=false "$@"
  }
  apt_suite update
  apt_suite download sbcl libc6 libzstd1 zlib1g $more
  for package in *.deb; do dpkg-deb -x "$package" "$root"; done
  cd "$root"
  rm -rf apt

  libraries=$(find "$root" -type d -name '*-linux-gnu' | paste -sd:)
  loader=$(find "$root" -type f \( -name 'ld-linux-*.so.*' -o -name 'ld-2.*.so' \) | head -n 1)
  if [ $arch = amd64 ]; then emulator=; else emulator=qemu-aarch64; fi
  cat >"$dir/bin/sbcl-$build.new" <<END
#!/bin/sh
exec env SBCL_HOME='$root/usr/lib/sbcl' $emulator '$loader' --library-path '$libraries' '$root/usr/bin/sbcl' "\$@"
END
  chmod +x "$dir/bin/sbcl-$build.new"
  "$dir/bin/sbcl-$build.new" --noinform --non-interactive --no-sysinit --no-userinit
  mv "$dir/bin/sbcl-$build.new" "$dir/bin/sbcl-$build"
  [ -z "$more" ] || ln -sf "$root/usr/bin/pgloader" "$dir/bin/pgloader-$suite"
)

for build in "$@"; do
  [ -x "$dir/bin/sbcl-$build" ] && continue
  unpack "$build"
  [ $? -eq 0 ] || echo "SBCL of Debian $build cannot be had, so only its recordings are tested" >&2
done
