#!/usr/bin/env bash
# Builds and tests this checkout against the deal.II 9.6.2 of Debian 13.
#
# Usage, as root: debian_13.sh ROOT [CTEST OPTION]...
#
# ROOT is a directory for that system. It takes 10 GB, and later runs reuse it.
# DEBIAN_MIRROR replaces the mirror that this machine's apt uses.
set -euo pipefail

if (($# == 0 || EUID != 0)); then
  echo "Usage, as root: $0 ROOT [CTEST OPTION]..." >&2
  exit 2
fi
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
root=$(realpath -m "$1")
shift

if [[ ! -e $root/bootstrapped ]]; then
  command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }
  # shellcheck disable=SC2016 # apt expands it
  mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
  debootstrap --variant=minbase trixie "$root" "$mirror"
  touch "$root/bootstrapped"
fi

# The copy keeps the times of its files, so that only what changed is rebuilt.
mkdir -p "$root/ncfe"
find "$root/ncfe" -mindepth 1 -maxdepth 1 ! -name build -exec rm -r {} +
git -C "$checkout" ls-files -coz --exclude-standard |
  tar -C "$checkout" --null --ignore-failed-read -cT - | tar -C "$root/ncfe" -x

# The mounts end with their namespace, so ROOT is always safe to delete.
# shellcheck disable=SC2016 # the inner shell expands it
exec unshare --mount sh -ec '
  for system in proc sys dev; do mount --rbind "/$system" "$0/$system"; done
  exec chroot "$0" env LC_ALL=C.UTF-8 DEAL_II_DIR= /ncfe/quickstart test "$@"' "$root" "$@"
