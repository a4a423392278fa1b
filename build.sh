#!/usr/bin/env bash
# Builds, releases, serves, lints, tests or benchmarks Kedge. The first three need only Go.
set -euo pipefail
cd "$(dirname "$0")"

# Debian puts some of the other validators here.
PATH="$PATH:/usr/sbin"
golangci_lint=github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
actionlint=github.com/rhysd/actionlint/cmd/actionlint@v1.7.12
apidiff=golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
module=github.com/rpki-kedge/kedge
library=$module/core
released_api=tests/promises/testdata/core.api

fail() {
  echo "build.sh: $*" >&2
  exit 1
}

# need PROGRAM:PACKAGE... installs what is missing where it can, and otherwise says what to install.
need() {
  local pair missing=()
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || [[ ${pair%%:*} == /* && -e ${pair%%:*} ]] || missing+=("${pair#*:}")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  if [[ $(id -u) != 0 ]] || ! command -v apt-get >/dev/null; then
    fail "install these and try again (Debian's package names): ${missing[*]}"
  fi
  # Keep the packages' services from starting: they would go out to the real RPKI.
  if [[ ! -e /usr/sbin/policy-rc.d ]]; then
    printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
    chmod +x /usr/sbin/policy-rc.d
    trap 'rm -f /usr/sbin/policy-rc.d' EXIT
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

need_chromium() {
  if [[ -z ${KEDGE_CHROMIUM:-} ]] && ! command -v chromium-browser >/dev/null && ! command -v google-chrome >/dev/null; then
    need chromium:chromium
  fi
}

need_other_browsers() {
  command -v firefox >/dev/null || need firefox-esr:firefox-esr
  need WebKitWebDriver:webkit2gtk-driver Xvfb:xvfb
}

need_node_modules() {
  need npm:npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund
}

# build [release] writes bin/kedge and dist/. A release also has the command for every system, in dist/downloads/.
build() {
  local version
  command -v go >/dev/null || fail "install Go, at the version in go.mod or later"
  version=$(go run ./cmd/buildsite version)
  # Without C, like the downloads, so that the two behave alike and share Go's build cache.
  CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags "-X '$module/internal/version.linked=$version'" -o bin/kedge ./cmd/kedge
  go run ./cmd/buildsite "$@"
}

# install_tool PACKAGE@VERSION builds a Go program once, and prints its path.
install_tool() {
  local name_and_version=${1##*/}
  local folder="$PWD/.cache/${name_and_version/@/-}"
  local program="$folder/${name_and_version%@*}"
  [[ -x $program ]] || GOBIN=$folder go install "$1" || return
  echo "$program"
}

check_api() {
  local program breaks
  program=$(install_tool "$apidiff")
  # apidiff succeeds whatever it finds.
  breaks=$("$program" -m -incompatible "$released_api" "$library" 2> >(grep -v '^Ignoring internal package' >&2))
  [[ -z $breaks ]] || fail "these changes break programs that use the released library:"$'\n'"$breaks"
}

# record_api CHECKOUT makes that checkout's library the one that check_api compares with.
record_api() {
  local program baseline="$PWD/$released_api"
  program=$(install_tool "$apidiff")
  # Without -trimpath the baseline would name the folders that it was made in.
  (cd "$1" && GOFLAGS=-trimpath "$program" -m -w "$baseline" "$library")
}

lint() {
  local program
  need shellcheck:shellcheck
  need_node_modules
  program=$(install_tool "$golangci_lint")
  "$program" run ./...
  GOOS=js GOARCH=wasm "$program" run ./wasm/... ./web/... ./core/...
  check_api
  program=$(install_tool "$actionlint")
  "$program" .github/workflows/*.yml
  shellcheck build.sh .ci/run
  node_modules/.bin/eslint --max-warnings 0 .
  node_modules/.bin/tsc --checkJs -p static/tsconfig.page.json
  node_modules/.bin/tsc --checkJs -p static/tsconfig.workers.json
}

# concurrent_packages lists the packages that start goroutines, and the two whose tests exercise the loader's and the command's.
concurrent_packages() {
  local folder starts_goroutine='^\s*go [[:alpha:]]|\.Go\(|\.AfterFunc\('
  go list -f '{{.Dir}}' ./... | while read -r folder; do
    if grep -qE --exclude='*_test.go' "$starts_goroutine" "$folder"/*.go; then
      echo "$folder"
    fi
  done
  printf '%s\n' ./core/validate ./cmd/kedge
}

race() {
  local list packages
  need gcc:build-essential
  list=$(concurrent_packages)
  mapfile -t packages <<<"$list"
  CGO_ENABLED=1 go test -race -short -count=1 "$@" "${packages[@]}"
}

case ${1:-build} in
build)
  build
  ;;
release)
  build release
  ;;
serve)
  build
  exec go run ./cmd/buildsite serve
  ;;
lint)
  lint
  ;;
check-api)
  check_api
  ;;
record-api)
  record_api "${2:-.}"
  ;;
test)
  need_chromium
  [[ -n ${KEDGE_CHROMIUM:-} ]] || need chromium-headless-shell:chromium-headless-shell
  need_other_browsers
  need rpki-client:rpki-client stayrtr:stayrtr git:git rsync:rsync bird:bird2 /usr/lib/frr/bgpd:frr ip:iproute2
  need /usr/share/doc/frr-rpki-rtrlib:frr-rpki-rtrlib
  need_node_modules
  build
  # The browser tests take longest, so they start first.
  KEDGE_SITE=$PWD/dist go test -count=1 -timeout 40m "${@:2}" ./tests/browser ./...
  race "${@:2}"
  ;;
race)
  race "${@:2}"
  ;;
bench)
  need_chromium
  need rpki-client:rpki-client fort:fort-validator rsync:rsync xz:xz-utils zstd:zstd
  build
  go run ./cmd/bench "${@:2}"
  ;;
*)
  fail "usage: ./build.sh [release | serve | lint | check-api | record-api [CHECKOUT] | test [GO-TEST-FLAGS] | race [GO-TEST-FLAGS] | bench [-files N] [-scale N] [-runs N] [-only PARTS]]"
  ;;
esac
