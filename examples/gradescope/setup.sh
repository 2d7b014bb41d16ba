#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the autograder's image.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
[ -f "$source/assignment.toml" ] || source=/autograder/source

# A zip file may not keep a program's permissions.
chmod +x "$source/derivant"

# A fault in the assignment then fails this build, and not every student's run.
empty=$(mktemp -d)
"$source/derivant" grade "$source/assignment.toml" "$empty"
rmdir "$empty"
