import { folderOf } from './measure.ts';
import { inTurns, on257 } from './turns.ts';

/** networkd takes no more than 8,192 routes from one file, so each so many have a link of their own. */
const FOR_A_LINK = 2000;

/** The last line of a route, by the numbers of its link and of the route itself. */
type LastLine = (link: number, route: number) => string;

const WORKING: LastLine = (link) => `Gateway=198.18.${link}.1`;

const MISTAKES: Record<string, LastLine> = {
  'one unreachable gateway': () => 'Gateway=198.51.100.1',
  'an unreachable gateway each': (link, route) => `Gateway=172.${16 + link}.${route >> 8}.${route & 255}`,
  'a misspelt key': (link) => `Gatway=198.18.${link}.1`,
  'a bad value': () => 'Gateway=198.18.0.300',
};

function checkOf(name: string, links: number, lastLine: LastLine) {
  const files = Array.from({ length: links }, (_, link) => {
    const routes = Array.from(
      { length: FOR_A_LINK },
      (_, route) =>
        `[Route]\nDestination=10.${8 * link + (route >> 8)}.${route & 255}.0/24\n${lastLine(link, route)}\n`,
    );
    return [
      `eth${link}.network`,
      `[Match]\nName=eth${link}\n[Network]\nAddress=198.18.${link}.10/24\n${routes.join('')}`,
    ];
  });
  const folder = folderOf(`${name} ${links}`, Object.fromEntries(files));
  return on257(['check', '--first-boot', folder], lastLine === WORKING ? 0 : 1);
}

/** Many routes that all have one mistake, against the same routes without it. A failed machine is never disturbed. */
export async function explanations(): Promise<void> {
  for (const links of [1, 10]) {
    const commands = Object.entries({ 'no mistake': WORKING, ...MISTAKES }).map(([name, lastLine]) => [
      `${links * FOR_A_LINK} routes with ${name}`,
      checkOf(name, links, lastLine),
    ]);
    await inTurns(links === 1 ? 5 : 1, Object.fromEntries(commands));
  }
}
