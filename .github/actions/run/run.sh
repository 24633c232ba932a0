# The inputs come by the environment and are split by line, so no shell reads them as code.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)

mapfile -t paths < <(grep . <<<"$PATHS")
mapfile -t args < <(grep . <<<"$ARGS")
common=(--systemd "$SYSTEMD" --shard "$SHARD")

# Writes the plan to the job's summary too. Each line is indented, so Markdown takes all of it for text.
plan() {
  local report status=0 base=()
  report=$(mktemp)
  if [[ ${BASE:-} ]]; then
    # A pull request is checked out without its base.
    git rev-parse --quiet --verify --end-of-options "$BASE^{tree}" >/dev/null || git fetch --quiet --depth=1 -- origin "$BASE"
    base=("--base=$BASE")
  fi
  node "$root/harness/bin.js" plan --systemd "$SYSTEMD" --reporter pretty,github --output "$report" \
    "${base[@]}" "${args[@]}" -- "${paths[@]}" || status=$?
  { printf '### netproof plan\n\n' && sed 's/^/    /' "$report"; } >>"${GITHUB_STEP_SUMMARY:-/dev/null}"
  rm -f "$report"
  exit $status
}

case ${COMMAND:-run} in
run) set -- run "${common[@]}" --reporter github "${args[@]}" -- "${paths[@]}" ;;
check) set -- check --systemd "$SYSTEMD" --reporter github "${args[@]}" -- "${paths[@]}" ;;
fuzz) set -- fuzz "${common[@]}" "${args[@]}" ;;
plan) plan ;;
*) echo "the action's command is run, check, plan or fuzz" >&2 && exit 2 ;;
esac
exec node "$root/harness/bin.js" "$@"
