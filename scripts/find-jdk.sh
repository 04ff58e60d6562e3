# shellcheck shell=bash
# Sourced by the other scripts: points JAVA_HOME at a JDK 25 or later, or exits with advice.

is_recent_jdk() {
  local line
  [[ -x $1/bin/javac && -r $1/release ]] || return 1
  while IFS= read -r line; do
    [[ $line =~ ^JAVA_VERSION=\"([0-9]+) ]] && ((BASH_REMATCH[1] >= 25)) && return 0
  done <"$1/release"
  return 1
}

find_jdk() {
  local home javac
  for home in "${JAVA_HOME:-}" /usr/lib/jvm/* /usr/java/* /opt/java/* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home \
    /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
    is_recent_jdk "$home" && export JAVA_HOME=$home && return 0
  done
  javac=$(command -v javac) && javac=$(readlink -f "$javac") || return 1
  is_recent_jdk "${javac%/bin/javac}" && export JAVA_HOME=${javac%/bin/javac}
}

if ! find_jdk; then
  echo "memdet: no JDK 25 or later was found. Install one (Eclipse Temurin 25, or the package" \
    "openjdk-25-jdk), or point JAVA_HOME at it." >&2
  exit 4
fi
