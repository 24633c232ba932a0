/** Where the packages of a root file system come from. */
export interface AptSource {
  suite: string;
  /** Further suites of the same mirror, such as backports. Their systemd counts as much as the first suite's. */
  more?: string[] | undefined;
  /** Default: main. */
  components?: string[] | undefined;
  /** Default: mmdebstrap's, which for a Debian release brings its updates and security fixes too. */
  mirror?: string | undefined;
  /** The mirrors that an image was added from, so that its renderers come from the same. */
  chosen?: Mirrors | undefined;
  /** The keys that sign it, where the host's apt may not trust them. */
  keyring?: string | undefined;
  /** The one version of systemd to take: upstream's, such as 252.38, or the package's whole. */
  pinned?: string | undefined;
}

/** The mirror that the user gave for a suite by name, or for every suite under ''. */
export type Mirrors = Record<string, string>;

/** What a failed build prints before the versions that it could have had. */
export const OFFERED = 'systemd is offered as:';

/** Debian gives a suite's name as its codename (n). Ubuntu's pockets share one codename, and differ in the archive (a). */
function pins({ more = [], pinned }: AptSource): string {
  const rules = pinned
    ? [pinned, `${pinned}-*`].map((version) => [`version ${version}`, 1001])
    : more.flatMap((suite) => ['n', 'a'].map((field) => [`release ${field}=${suite}`, 500]));
  return rules.map(([pin, priority]) => `Package: src:systemd\nPin: ${pin}\nPin-Priority: ${priority}\n`).join('\n');
}

/**
 * Runs before apt does, with the new root as $1. A further suite's line is made from the first suite's, so that it
 * has the same mirror and keys. apt ignores a pin that nothing meets, so that is checked here.
 */
const SETUP = String.raw`set -ef
cd "$1/etc/apt"
printf '%s' "$NETPROOF_PINS" >preferences.d/netproof
lines=$(find . -name '*.list' -exec cat {} +)
printf '%s' "$NETPROOF_MORE" | while read -r suite mirror; do
  case $lines in *" $suite "*) continue ;; esac
  echo "$lines" | awk -v first="$NETPROOF_SUITE" -v suite="$suite" -v mirror="$mirror" '
    { for (i = 3; i <= NF; i++) if ($i == first) { $i = suite; if (mirror) $(i - 1) = mirror; print; exit } }'
done >sources.list.d/more.list
[ -n "$NETPROOF_PINNED" ] || exit 0
export APT_CONFIG="$MMDEBSTRAP_APT_CONFIG"
apt-get update -o APT::Update::Error-Mode=any >&2
offered=$(apt-cache madison systemd | awk '{ print $3 }' | sort -u | tr '\n' ' ')
case " $offered" in *" $NETPROOF_PINNED "* | *" $NETPROOF_PINNED-"*) exit 0 ;; esac
echo "${OFFERED} $offered" >&2
exit 1`;

export interface AptArguments {
  flags: string[];
  /** What follows the suite and the target. */
  mirror: string[];
  env: Record<string, string>;
}

/** Tells mmdebstrap of a source. Users' words reach the hook by the environment, so no shell reads them as code. */
export function aptArguments(source: AptSource, given: Mirrors): AptArguments {
  const mirrors = { ...source.chosen, ...given };
  const { suite, more = [], components, pinned = '' } = source;
  const mirror = mirrors[suite] ?? mirrors[''] ?? source.mirror;
  return {
    flags: [
      ...(components ? [`--components=${components.join(',')}`] : []),
      ...(more.length > 0 || pinned ? ['--setup-hook=eval "$NETPROOF_SETUP"'] : []),
    ],
    mirror: mirror ? [mirror] : [],
    env: {
      // As an argument, the whole script would be printed with any error.
      NETPROOF_SETUP: SETUP,
      NETPROOF_SUITE: suite,
      NETPROOF_MORE: more.map((each) => `${each} ${mirrors[each] ?? ''}\n`).join(''),
      NETPROOF_PINS: pins(source),
      NETPROOF_PINNED: pinned,
    },
  };
}
