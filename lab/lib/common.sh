# What `lab` and `board` share. Each sets $cache, the folder of its kernel, and $release once the kernel is there.
here=$(cd "$(dirname "$0")" && pwd)
caches=${LAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/v4l2-kernel-lab}
user_path=$PATH
PATH=$PATH:/usr/sbin:/sbin # depmod and modprobe, for someone who is not root

say() { echo "${0##*/}: $*" >&2; }

key_of() { cat "$@" | sha256sum | cut -c1-12; }

# Arguments: a file, the folder to lock, and a command that makes the file last. Runs the command unless the file exists.
# The lock keeps two first runs from building in the same folder.
make_once() {
  [[ ! -e $1 ]] || return 0
  mkdir -p "$caches"
  (
    flock 9
    if [[ ! -e $1 ]]; then "${@:3}"; fi
  ) 9>"$2.lock"
}

source "$here/lib/debian.sh"
source "$here/lib/kernel.sh"
source "$here/lib/job.sh"
