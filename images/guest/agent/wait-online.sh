# For `online`. The host sends this when it is needed.

# print_units PATTERN...: each file's path on a line that starts with a form feed, and then its text.
print_units() {
  local path
  for path; do
    [[ -e $path ]] || continue
    printf '\n\f%s\n' "$path"
    print_file "$path"
  done
  return 0
}

# The program polls only once it has judged the links and found one wanting. Its start blocks in other calls.
# A kernel without symbols has no wchan, so there the call goes by its number.
sleeps_in_loop() {
  local place call
  read -r place <"/proc/$1/wchan"
  [[ $place == *@(ep_poll|epoll_)* ]] && return
  read -r call _ <"/proc/$1/syscall"
  [[ $HOSTTYPE:$call == @(x86_64:232|x86_64:281|aarch64:22|*:441) ]]
} 2>/dev/null

# try_wait_online SECONDS PROGRAM ARGUMENT...: prints "waits", "slow" or the exit status, and then the program's log.
try_wait_online() {
  local pid state verdict limit=$((SECONDS + $1))
  SYSTEMD_LOG_LEVEL=debug SYSTEMD_LOG_TARGET=console SYSTEMD_LOG_COLOR=0 "${@:2}" >"$RUN/wait-online" 2>&1 &
  pid=$!
  while [[ ! $verdict ]] && read -r _ _ state _ <"/proc/$pid/stat" && [[ $state != Z ]]; do
    if sleeps_in_loop $pid; then
      verdict=waits
    elif ((SECONDS > limit)); then
      verdict="slow, in state $state at $(<"/proc/$pid/wchan")"
    else
      pause
    fi
  done
  [[ ! $verdict ]] || kill -KILL $pid
  wait $pid
  echo "${verdict:-$?}"
  print_file "$RUN/wait-online"
} 2>/dev/null
