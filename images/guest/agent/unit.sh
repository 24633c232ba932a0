# What networkd's own unit asks of whoever stops and restarts it.

# The root that the unit comes from. An upgrade brings its own.
UNIT_ROOT=

# unit_setting KEY [DEFAULT]: sets SETTING.
unit_setting() {
  local file files=() text
  SETTING=
  for file in "$UNIT_ROOT"/{etc,usr/local/lib,usr/lib,lib}/systemd/system/systemd-networkd.service; do
    [[ -f $file ]] && files=("$file") && break
  done
  for file in "${files[@]}" "$UNIT_ROOT"/{lib,usr/lib,usr/local/lib,etc}/systemd/system/systemd-networkd.service.d/*.conf; do
    slurp text <"$file"
    [[ $'\n'$text =~ .*$'\n'[[:blank:]]*$1[[:blank:]]*=[[:blank:]]*([[:alnum:]+]*) ]] && SETTING=${BASH_REMATCH[1]}
  done
  SETTING=${SETTING:-$2}
}
