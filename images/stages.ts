/** How mmdebstrap announces each stage, in the order that they come. */
const STAGES: [start: RegExp, stage: string][] = [
  [/^I: running apt-get update/, 'fetching the package lists'],
  [/^I: downloading /, 'downloading packages'],
  [/^I: (extracting archives|installing )/, 'installing packages'],
  [/^I: (cleaning package lists|creating tarball)/, 'packing'],
];

/** Returns a reader of mmdebstrap's lines that reports each stage once, and never goes back to an earlier one. */
export function stageReader(report: (stage: string) => void): (line: string) => void {
  let ahead = STAGES;
  return (line) => {
    const reached = ahead.find(([start]) => start.test(line));
    if (!reached) return;
    ahead = ahead.slice(ahead.indexOf(reached) + 1);
    report(reached[1]);
  };
}
