# Gives links a driver and a permanent MAC, in the eyes of the machine's networkd and udev: see native/cards.h.

start_cards() {
  [[ -f $RUN/preload.so && ! $(LD_PRELOAD=$RUN/preload.so exec bash -c : 2>&1) ]] && make_folders $RUN/cards || return
  CARDS=(LD_PRELOAD="$RUN/preload.so" NETPROOF_CARDS=1)
  printf '%s\n' "${CARDS[@]}" >$RUN/cards/environment
  # Where systemd has booted, udev runs already.
  [[ ! $UDEV ]] || systemctl restart systemd-udevd.service
}

# with_cards COMMAND... &
with_cards() {
  [[ ! $CARDS ]] || export "${CARDS[@]}"
  "$@"
}
