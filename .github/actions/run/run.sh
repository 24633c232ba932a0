# The inputs come by the environment and are split by line, so no shell reads them as code.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)

mapfile -t paths < <(grep . <<<"$PATHS")
mapfile -t args < <(grep . <<<"$ARGS")
exec node "$root/harness/bin.js" run --systemd "$SYSTEMD" --shard "$SHARD" --reporter github "${args[@]}" -- "${paths[@]}"
