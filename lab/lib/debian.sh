# Debian's packages for any release and architecture, unpacked into folders. The host's own set-up is untouched.

# Arguments: apt-get or apt-cache, the release (bookworm or trixie), the architecture, then the tool's own.
debian() {
  local tool=$1 suite=$2 state=$caches/apt-$2-$3 options
  options=(-o APT::Architecture="$3" -o APT::Architectures="$3" -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1
    -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=-
    -o Dir::State::Lists="$state/lists" -o Dir::State::status="$state/status" -o Dir::Cache="$state"
    -o Acquire::Retries=3 -o Acquire::Languages=none)
  # A mirror drops old versions, so the lists are renewed each day.
  make_once "$state/updated-$(date +%F)" "$state" update_lists
  "$tool" "${options[@]}" "${@:4}"
}

update_lists() {
  mkdir -p "$state"/{lists,archives}/partial
  touch "$state/status"
  sources_of "$suite" >"$state/sources.list"
  apt-get "${options[@]}" update -qq --error-on=any >&2 || exit 125
  touch "$state/updated-$(date +%F)"
}

# Lines for sources.list, with the mirrors that the host uses.
sources_of() {
  local key='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]' main security
  main=$(mirror_of bookworm)
  if [[ $1 == trixie ]]; then
    echo "deb $key $main trixie main"
    echo "deb $key $main trixie-backports main"
  else
    security=$(mirror_of bookworm-security)
    echo "deb $key $main bookworm main"
    echo "deb $key $security bookworm-security main"
  fi
}

mirror_of() {
  local mirror
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $1" 'Component: main' | sed -n 1p)
  [[ $mirror ]] || { say "apt has no source for $1; the lab needs Debian 12" && exit 125; }
  echo "$mirror"
}

# Arguments: the release, the architecture, a folder, then packages. Unpacks them and all that they depend on.
unpack_with_dependencies() {
  local debs=$3/debs
  mkdir -p "$debs/partial" "$3"/usr/{bin,sbin,lib,lib64}
  ln -sfn usr/{bin,sbin,lib,lib64} "$3"
  debian apt-get "$1" "$2" -o Dir::Cache::Archives="$debs" install -qq -y --download-only --no-install-recommends "${@:4}" >/dev/null
  unpack_debs "$3"
}

# The same, for those packages alone.
unpack_alone() {
  mkdir -p "$3/debs"
  (cd "$3/debs" && debian apt-get "$1" "$2" download -qq "${@:4}")
  unpack_debs "$3"
}

unpack_debs() {
  local deb
  for deb in "$1"/debs/*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$1" --exclude=./usr/share/{doc,locale,man}
  done
  rm -rf "$1/debs"
}

# Arguments: the release, the architecture, a package, and a pattern. Prints its dependencies that match.
dependencies_of() {
  debian apt-cache "$1" "$2" depends "$3" | awk -v pattern="$4" '$1 == "Depends:" && $2 ~ pattern { print $2 }'
}
