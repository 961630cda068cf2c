#!/usr/bin/env bash
# Runs a command on a copy of this checkout, in a bare Debian.
#
# Usage, as root: debian.sh 12|13|sid|experimental ROOT COMMAND [ARGUMENT]...
#
# "experimental" is sid with the deal.II and Trilinos of that suite.
# ROOT is a directory for that system. It takes 10 GB, and later runs reuse it.
# DEBIAN_MIRROR replaces the mirror that this machine's apt uses.
set -euo pipefail

declare -A suites=([12]=bookworm [13]=trixie [sid]=sid [experimental]=sid)
if (($# < 3 || EUID != 0)) || [[ -z ${suites[$1]:-} ]]; then
  echo "Usage, as root: $0 12|13|sid|experimental ROOT COMMAND [ARGUMENT]..." >&2
  exit 2
fi
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
release=$1
root=$(realpath -m "$2")
shift 2

if [[ ! -e $root/bootstrapped ]]; then
  command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }
  # shellcheck disable=SC2016 # apt expands it
  mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
  debootstrap --variant=minbase "${suites[$release]}" "$root" "$mirror"
  if [[ $release == experimental ]]; then
    echo "deb $mirror experimental main" >"$root/etc/apt/sources.list.d/experimental.list"
    printf '%s\n' "Package: src:deal.ii src:trilinos" "Pin: release a=experimental" "Pin-Priority: 600" \
      >"$root/etc/apt/preferences.d/experimental"
  fi
  touch "$root/bootstrapped"
fi

# Each start of MPI would otherwise wait for the name server.
cp /etc/hosts "$root/etc/hosts"
# A mirror that is a snapshot needs this setting of the machine's apt too.
apt-config dump Acquire::Check-Valid-Until >"$root/etc/apt/apt.conf.d/50mirror"

# The copy keeps the times of its files, so that only what changed is rebuilt.
mkdir -p "$root/ncfe"
find "$root/ncfe" -mindepth 1 -maxdepth 1 ! -name build -exec rm -r {} +
git -C "$checkout" ls-files -coz --exclude-standard |
  tar -C "$checkout" --null --ignore-failed-read -cT - | tar -C "$root/ncfe" -x
git init -q "$root/ncfe" # lint asks git for the files

# The mounts end with their namespace, so ROOT is always safe to delete.
# shellcheck disable=SC2016 # the inner shell expands it
exec unshare --mount sh -ec '
  for system in proc sys dev; do mount --rbind "/$system" "$0/$system"; done
  exec chroot "$0" env LC_ALL=C.UTF-8 DEAL_II_DIR= HOME=/root PATH=/usr/sbin:/usr/bin env -C /ncfe "$@"' "$root" "$@"
