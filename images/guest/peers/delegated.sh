#!/bin/bash
# Kea runs this when leases change. As an ISP does, it routes a delegated prefix to the client that holds it.
[[ $1 == leases6_committed ]] || exit 0
PATH=/usr/sbin:/usr/bin:/sbin:/bin

# change VERB LIST: Kea passes each list of leases in variables that start with its name.
change() {
  local size=$2_SIZE index type address length
  for ((index = 0; index < ${!size:-0}; index++)); do
    type=$2_AT${index}_TYPE address=$2_AT${index}_ADDRESS length=$2_AT${index}_PREFIX_LEN
    [[ ${!type} != IA_PD ]] || ip -6 route "$1" "${!address}/${!length}" via "$QUERY6_REMOTE_ADDR" dev "$QUERY6_IFACE_NAME" proto dhcp
  done
}

change delete DELETED_LEASES6
change replace LEASES6
