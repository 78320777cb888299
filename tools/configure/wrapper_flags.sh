#!/bin/sh
# Usage: wrapper_flags.sh compile|link WRAPPER ARGUMENT...
# A compiler wrapper, such as mpicc or h5pcc, prints the command that it would run. This prints the
# flags of that command that find a library, one per line, and leaves out those for optimisation
# and warnings.
set -eu
step=$1
shift
command=$("$@")

# xargs removes the quotes that Intel's wrappers put around paths.
printf '%s\n' "$command" | xargs printf '%s\n' | while IFS= read -r word; do
    case $step:$word in
    compile:-I) IFS= read -r folder && printf '%s\n' "-isystem$folder" ;;
    compile:-I*) printf '%s\n' "-isystem${word#-I}" ;;
    link:-L | link:-Xlinker | link:-framework) IFS= read -r value && printf '%s\n' "$word" "$value" ;;
    *:-pthread | compile:-D* | link:-[Ll]* | link:-Wl,*) printf '%s\n' "$word" ;;
    link:/*.a | link:/*.so | link:/*.dylib) printf '%s\n' "$word" ;;
    esac
done
