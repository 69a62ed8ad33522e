#!/bin/bash
# Usage: .ci/installs.sh DIR
# Installs the package under DIR from its tarball and from a git URL, and uses each as a command and a typed library.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1"
cd "$1"

# A repository of its own, since the checkout may be shallow, or no repository at all.
mkdir source
tar -C "$project" --exclude=./node_modules --exclude=./dist --exclude=./.git -c . | tar -C source -x --no-same-owner
git -C source init -q
git -C source add -A
git -C source -c user.name=ci -c user.email=ci@localhost commit -qm 'Snapshot'
(cd "$project" && npm pack --silent --pack-destination "$OLDPWD" >/dev/null)

for source in "$PWD"/object-layout-*.tgz "git+file://$PWD/source"; do
  (
    cd "$(mktemp -d -p .)"
    echo '{ "private": true, "type": "module" }' >package.json
    npm install --silent --no-audit --no-fund "$source"
    node_modules/.bin/layout alloc vector 3 --scheme vicare | grep -c 'vector of 32 bytes' >/dev/null
    node_modules/.bin/layout diff vector 3 --scheme all,ocaml | grep -c 'among 5 targets' >/dev/null
    node_modules/.bin/layout gc '(a b)' --scheme guile | grep -c 'mark, then sweep' >/dev/null
    node_modules/.bin/layout inspect /usr/lib/sbcl/sbcl.core | grep -c 'largest objects' >/dev/null
    node_modules/.bin/layout show '"日本語"' -o page.html
    node_modules/.bin/layout schemes ./node_modules/object-layout/examples/plugins/ocaml.mjs --check >/dev/null
    cp "$project/test/fixtures/consumer.ts" .
    "$project/node_modules/.bin/tsc" --strict --module nodenext --target es2023 consumer.ts
    node consumer.js
  )
  echo "works when installed from ${source##*/}"
done

# One install serves several Nodes in turn, so each meets the code cache that the one before it left.
mkdir nodes
cd nodes
echo '{ "private": true }' >package.json
binary=node-linux-$(node -p process.arch)
patch=$([ "$(node --version)" = v20.20.0 ] && echo 20.20.1 || echo 20.20.0)
npm install --silent --no-audit --no-fund --no-bin-links ../object-layout-*.tgz \
  "patch@npm:$binary@$patch" "oldest-22@npm:$binary@22.13.0" "newest@npm:$binary@>=24"
test -z "$(find node_modules/object-layout -name '*.cache')"
for node in node node_modules/{patch,oldest-22,newest}/bin/node; do
  for _ in cold cached; do
    "$node" node_modules/object-layout/bin/layout.cjs --version >/dev/null
    "$node" node_modules/object-layout/bin/layout.cjs show '"日本語"' --scheme sbcl 2>errors | grep -c 日本語 >/dev/null
    diff /dev/null errors
  done
  echo "works on Node $("$node" --version)"
done
