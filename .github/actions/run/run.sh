# The inputs come by the environment and are split by line, so no shell reads them as code.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)

mapfile -t paths < <(grep . <<<"$PATHS")
mapfile -t args < <(grep . <<<"$ARGS")
common=(--systemd "$SYSTEMD" --shard "$SHARD")
case ${COMMAND:-run} in
run) set -- run "${common[@]}" --reporter github "${args[@]}" -- "${paths[@]}" ;;
fuzz) set -- fuzz "${common[@]}" "${args[@]}" ;;
*) echo "the action's command is run or fuzz" >&2 && exit 2 ;;
esac
exec node "$root/harness/bin.js" "$@"
