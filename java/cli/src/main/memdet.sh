#!/bin/sh
# The launcher of the self-contained archive.
home=$(dirname "$(dirname "$(readlink -f "$0")")")
terminal=false
[ -t 2 ] && terminal=true
# shellcheck disable=SC2086 # MEMDET_JAVA_OPTS is a list of words
exec "$home/runtime/bin/java" "@$home/java.options" -Dmemdet.terminal=$terminal $MEMDET_JAVA_OPTS \
  -XX:AOTCache="$home/memdet.aot" -cp "$home/lib/*" dev.memdet.cli.Main "$@"
