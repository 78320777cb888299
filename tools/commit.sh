#!/bin/sh
# Prints the commit of these sources. In an archive, git has written it into the next line.
# shellcheck disable=SC2016
archived='$Format:%H$'
root=$(dirname "$0")/..

case $archived in
*Format*) git --git-dir="$root/.git" --work-tree="$root" describe --always --dirty --abbrev=40 \
    --exclude='*' 2>/dev/null || echo unknown ;;
*) echo "$archived" ;;
esac
