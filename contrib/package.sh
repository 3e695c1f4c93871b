#!/usr/bin/env bash
# Builds the Debian package, for any x86-64 CPU, in build-package/.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_with_program dpkg-dev file "${manual_packages[@]}"
build build-package package -DVMS_PORTABLE=ON -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX=/usr
